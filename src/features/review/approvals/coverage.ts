// What an approval covers beside the content: the comments, and what each reference meant.
import { isSameUser } from '../../../core/access/permissions.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { DependencyStatus } from '../../../core/binding/bindings.js';
import {
  boundCanonicalOf,
  type Closure,
  type Dependency,
} from '../../../core/binding/dependency.js';
import type { JsonObject } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { digestOfParts, type Family } from '../family.js';
import type { CommentRow, ReviewStepRow } from '../review.entities.js';

/** What a reference meant. It is stored with the approval. */
export interface ApprovedBinding {
  status: DependencyStatus;
  canonical?: string | undefined;
  digest?: string | undefined;
  key?: number | undefined;
  revision?: number | undefined;
  wasReleased?: boolean | undefined;
}

export interface Coverage extends StatedDetails {
  /** The ids of those that a release would write into the resources. */
  comments: string[];
  /** Under two locks, one reference can have two meanings. */
  references: Record<string, ApprovedBinding[] | undefined>;
}

/** What a reviewer may state with an approval or a review. */
export interface StatedDetails {
  date?: string | undefined;
  /** A Reference to whoever they act for. */
  author?: JsonObject | undefined;
}

export const detailsIn = ({ coverage }: ReviewStepRow): StatedDetails =>
  JSON.parse(coverage ?? '{}') as StatedDetails;

/** What has become of the references since an approval. */
export interface BindingDrift {
  /** These void the approval. */
  moved: string[];
  /** What was not held, and is now. */
  arrived: string[];
}

/** Whether a released artifact is that very draft. */
export type WasMadeFrom = (released: StoredResource, draft: ApprovedBinding) => Promise<boolean>;

/** What is said of a change set as a whole goes into no resource. */
export const isPublishable = ({ type, changeSetKey }: CommentRow): boolean =>
  type !== 'review' && !changeSetKey;

export const coverageIn = ({ coverage }: ReviewStepRow): Coverage | undefined =>
  coverage === null ? undefined : (JSON.parse(coverage) as Coverage);

const nameOf = ({ source, form, target }: Dependency): string => `${source.key} ${form} ${target}`;

const usedIn = ({ dependencies }: Closure): Dependency[] =>
  dependencies.filter(({ followed, form }) => followed && form !== 'contained');

function meaningOf(dependency: Dependency): ApprovedBinding {
  const { status, artifact, builtIn } = dependency;
  return {
    status,
    canonical: boundCanonicalOf(dependency),
    digest: (artifact ?? builtIn)?.digest,
    key: artifact?.key,
    revision: artifact?.revision,
    wasReleased: artifact && isReleased(artifact),
  };
}

const identityOf = (dependency: Dependency): string =>
  `${nameOf(dependency)} ${meaningOf(dependency).digest ?? ''}`;

export function coverageOf(closure: Closure, comments: readonly CommentRow[]): Coverage {
  const references: Coverage['references'] = {};
  for (const dependency of usedIn(closure)) {
    const [meanings, meaning] = [(references[nameOf(dependency)] ??= []), meaningOf(dependency)];
    if (!meanings.some(({ digest }) => digest === meaning.digest)) meanings.push(meaning);
  }
  return { comments: comments.filter(isPublishable).map(({ id }) => id), references };
}

/** Of all that an approval would cover, less the comments that the reviewer wrote, and so knows. */
export function approvalDigestOf(
  { family, comments }: { family: Family; comments: readonly CommentRow[] },
  closure: Closure,
  reviewer = '',
): string {
  const ofOthers = comments.filter((it) => isPublishable(it) && !isSameUser(it.user, reviewer));
  const covered = new Set([...ofOthers.map(({ id }) => id), ...usedIn(closure).map(identityOf)]);
  return digestOfParts([family.digest, ...covered]);
}

/** An approval that is older than locks covers the comments that were made before it. */
export const covers = (
  approval: ReviewStepRow,
  coverage: Coverage | undefined,
  comment: CommentRow,
): boolean =>
  coverage ? coverage.comments.includes(comment.id) : comment.authoredOn <= approval.at;

async function stillMeans(
  then: ApprovedBinding,
  { artifact, builtIn }: Dependency,
  wasMadeFrom: WasMadeFrom,
) {
  if (then.digest === (artifact ?? builtIn)?.digest) return true;
  if (artifact === undefined || artifact.key !== then.key || !isReleased(artifact)) return false;
  return then.wasReleased === true || wasMadeFrom(artifact, then);
}

function describeMove(then: ApprovedBinding, now: Dependency): string {
  const [before, after] = [then.canonical ?? '', boundCanonicalOf(now)];
  const reference = `${now.target}, in ${describeResource(now.source)},`;
  if (then.key !== undefined && then.key === now.artifact?.key)
    return `${reference} means ${before}, which has been edited since.`;
  return `${reference} meant ${before} and now ${after === undefined ? `is ${now.status}` : `means ${after}`}.`;
}

export async function driftSince(
  { references }: Coverage,
  closure: Closure,
  wasMadeFrom: WasMadeFrom,
): Promise<BindingDrift> {
  const [moved, arrived] = [new Set<string>(), new Set<string>()];
  const byKey = new Map(
    Object.values(references).flatMap((all = []) => all.map((it) => [it.key, [it]] as const)),
  );
  const seen = new Set<string>();
  for (const now of usedIn(closure)) {
    if (seen.size === seen.add(identityOf(now)).size) continue;
    // The release of a dependency rewrites its references to its children, and adds others.
    const before = references[nameOf(now)] ?? (now.artifact && byKey.get(now.artifact.key)) ?? [];
    let isSame = before.length === 0;
    for (const then of before) isSame ||= await stillMeans(then, now, wasMadeFrom);
    if (isSame) continue;
    const held = before.find(({ digest }) => digest !== undefined);
    const unheld = before.at(0);
    if (held !== undefined) moved.add(describeMove(held, now));
    else if (unheld !== undefined)
      arrived.add(
        `${now.target} was ${unheld.status} when it was approved, and now means ${boundCanonicalOf(now) ?? ''}.`,
      );
  }
  return { moved: [...moved], arrived: [...arrived] };
}
