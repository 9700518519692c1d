import type { ResultOf } from 'gql.tada';
import type { ArtifactSummary } from '../api/artifact';
import { graphql } from '../api/graphql';

export const LOCK = graphql(`
  fragment Locked on Lock {
    digest
    reconstructed
    lockedAt
    entries {
      reference
      relation
      followed
      status
      warning
      source {
        type
        id
        url
      }
      target {
        type
        id
        url
        version
        revision
        digest
      }
    }
  }
`);

export type Lock = ResultOf<typeof LOCK>;
type LockEntry = Lock['entries'][number];
type LockedRevision = NonNullable<LockEntry['target']>;

/** What any number of a lock's entries lead to. */
export interface LockTarget {
  /** The first entry that leads to it. */
  entry: LockEntry;
  /** Several, if releases below this one locked it at different times. */
  revisions: LockedRevision[];
  /** The graph has it only then. */
  isFollowed: boolean;
}

/** As the graph names it. */
export function canonicalOf({ target, reference }: LockEntry): string {
  if (target === null) return reference;
  if (target.url === null) return `${target.type}/${target.id ?? ''}`;
  return target.version === null ? target.url : `${target.url}|${target.version}`;
}

/** Each target once, by its canonical, without the release itself. */
export function targetsOf({ entries }: Lock, release: ArtifactSummary): Map<string, LockTarget> {
  const targets = new Map<string, LockTarget>();
  for (const entry of entries) {
    const { target, followed, relation } = entry;
    if (target?.type === release.resourceType && target.id === release.id) continue;
    // A citation of what is not held, such as a web page, fixes nothing.
    if (target === null && !followed && relation !== 'conforms-to') continue;
    const known = targets.get(canonicalOf(entry)) ?? { entry, revisions: [], isFollowed: false };
    known.isFollowed ||= followed;
    if (target && !known.revisions.some(({ digest }) => digest === target.digest))
      known.revisions.push(target);
    targets.set(canonicalOf(entry), known);
  }
  return targets;
}

/** Each warning once, in the form that a review gives it. */
export function warningsOf({ entries }: Lock): string[] {
  const warnings = new Map<string, string>();
  for (const { warning, source } of entries)
    if (warning !== null && !warnings.has(warning))
      warnings.set(warning, `In ${source.url ?? `${source.type}/${source.id ?? ''}`}: ${warning}`);
  return [...warnings.values()];
}
