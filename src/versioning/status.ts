export const STATUSES = ['draft', 'active', 'retired', 'unknown'] as const;
export type Status = (typeof STATUSES)[number];

export const isStatus = (text: unknown): text is Status =>
  (STATUSES as readonly unknown[]).includes(text);

/** A resource that is no artifact has no status, and counts as a draft. */
export const isReleased = ({ status }: { status: Status | null }): boolean =>
  status === 'active' || status === 'retired';

const PREFERENCE: Record<Status, number> = { active: 2, draft: 1, unknown: 1, retired: 0 };

export const preferenceOf = ({ status }: { status: Status | null }): number =>
  PREFERENCE[status ?? 'draft'];

/** As `preferenceOf`, for what a reference means: a draft never stands in for a release. */
export const releasedFirst = (artifact: { status: Status | null }): number =>
  Number(artifact.status === 'active') + Number(isReleased(artifact));

export const withoutDraftSuffix = (version: string): string => version.replace(/-draft$/, '');

/** The newest of the best status that is present. */
export function latestOf<T extends { status: Status | null }>(
  newestFirst: readonly T[],
): T | undefined {
  let latest: T | undefined;
  for (const candidate of newestFirst) {
    if (latest === undefined || preferenceOf(candidate) > preferenceOf(latest)) latest = candidate;
  }
  return latest;
}
