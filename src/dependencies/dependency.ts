import { describeResource, type StoredResource } from '../artifacts/stored-resource.js';
import type { Finding } from '../fhir/finding.js';
import { formatCanonical } from '../versioning/canonical.js';
import { CONFORMS_TO, type Edge } from './edge.js';
import { VersionCheckFailed, type VersionRules } from './version-rules.js';

export type DependencyStatus = 'resolved' | 'missing' | 'external';

/** An edge, and what it leads to for one caller at this moment. */
export interface Dependency extends Edge {
  source: StoredResource;
  status: DependencyStatus;
  /** The pins that held for it, and hold below it. */
  rules: VersionRules;
  /** What it resolved to. For `#id` that is the source itself. */
  artifact?: StoredResource | undefined;
  /** The canonical that was looked for, where a pin made it differ from the target. */
  pinned?: string | undefined;
  /** What is held and looks like a missing target. It is never followed. */
  nearMisses: StoredResource[];
  /** Why a check parameter refuses it. It then counts as missing. */
  violation?: string | undefined;
}

/** Versions of one url that are in one closure. */
export interface Conflict {
  url: string;
  artifacts: StoredResource[];
}

/** Everything that a root leads to, in one direction. */
export interface Closure {
  /** The root, then the others by their distance from it, each once. */
  members: StoredResource[];
  /** The edges that were met, those that only cite too. */
  dependencies: Dependency[];
  conflicts: Conflict[];
}

export const isMissing = ({ status, followed }: Dependency): boolean =>
  status === 'missing' && followed;

/** An artifact works without the profiles that it claims to conform to, but not without the rest. */
export const isBlocking = (dependency: Dependency): boolean =>
  isMissing(dependency) && dependency.relation !== CONFORMS_TO;

export const soughtBy = ({ pinned, target }: Dependency): string => pinned ?? target;

export const canonicalOf = ({ url, version, type, id }: StoredResource): string =>
  url === null ? `${type}/${id}` : formatCanonical(url, version);

export function conflictsAmong(members: readonly StoredResource[]): Conflict[] {
  const byUrl = new Map<string, StoredResource[]>();
  for (const member of members) {
    if (member.url !== null) byUrl.set(member.url, [...(byUrl.get(member.url) ?? []), member]);
  }
  return [...byUrl]
    .filter(([, artifacts]) => artifacts.length > 1)
    .map(([url, artifacts]) => ({ url, artifacts: artifacts.sort((a, b) => b.rank - a.rank) }));
}

/** One for each missing target, however many edges lead to it. */
export function missingFindings(dependencies: readonly Dependency[]): Finding[] {
  const byTarget = new Map<string, Dependency>();
  for (const dependency of dependencies.filter(isMissing)) {
    const known = byTarget.get(soughtBy(dependency));
    if (known === undefined || (isBlocking(dependency) && !isBlocking(known)))
      byTarget.set(soughtBy(dependency), dependency);
  }
  return [...byTarget].map(([sought, dependency]) => {
    const { source, path, nearMisses, violation } = dependency;
    const verb = isBlocking(dependency) ? 'needs it' : 'claims it as a profile';
    const held = nearMisses.map(canonicalOf).join(', ');
    return {
      severity: isBlocking(dependency) ? 'warning' : 'information',
      code: 'not-found',
      rule: 'missing-dependency',
      path,
      message:
        `${violation ?? `${sought} is missing.`} ${describeResource(source)} ${verb}.` +
        (held && ` Held, but not used in its place: ${held}.`),
    };
  });
}

export const conflictFindings = (conflicts: readonly Conflict[]): Finding[] =>
  conflicts.map(({ url, artifacts }) => ({
    severity: 'warning',
    code: 'multiple-matches',
    rule: 'version-conflict',
    message: `${url} is needed in ${artifacts.length} versions: ${artifacts.map(({ version }) => version || '(no version)').join(', ')}.`,
  }));

export function demandChecksMet({ dependencies }: Closure): void {
  const messages = dependencies.flatMap(({ violation, source, path }) =>
    violation === undefined
      ? []
      : `${violation} It is named at ${path} of ${describeResource(source)}.`,
  );
  if (messages.length > 0) throw new VersionCheckFailed(messages);
}
