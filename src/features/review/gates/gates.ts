import {
  describeResource,
  isArtifact,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import { canonicalOf, missingFindings, type Dependency } from '../../../core/binding/dependency.js';
import { isByName } from '../../../core/binding/graph/edge.js';
import { readTarget } from '../../../core/binding/graph/targets.js';
import { Refusal } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { isReleased } from '../../../versioning/status.js';
import type { DraftReview } from '../approvals/draft-review.js';
import { isOpenThread } from '../comments/comment.js';
import type { Family } from '../family.js';

const PROBLEMS_IN_A_MESSAGE = 100;

export interface Gate {
  name: 'approvals' | 'threads' | 'validity' | 'dependencies';
  met: boolean;
  message: string;
  /** Each thing that keeps it from being met. */
  problems: string[];
}

/** What CRMI lets a release ask of its references, beyond the gate itself. */
export interface Strictness {
  requireVersionSpecificReferences?: boolean | undefined;
  requireActiveReferences?: boolean | undefined;
}

export class GatesUnmet extends Refusal {
  constructor(draft: StoredResource, unmet: readonly Gate[]) {
    super(
      'invalid',
      unmet.map(({ name, message }) => ({
        severity: 'error',
        code: 'business-rule',
        rule: `gate-${name}`,
        message: `${describeResource(draft)} cannot be released. ${message}`,
      })),
    );
  }
}

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

function gate(name: Gate['name'], whenMet: string, found: readonly string[], lead = ''): Gate {
  const problems = [...new Set(found)];
  const more =
    problems.length > PROBLEMS_IN_A_MESSAGE
      ? ` And ${problems.length - PROBLEMS_IN_A_MESSAGE} more.`
      : '';
  const message =
    problems.length === 0
      ? whenMet
      : lead + problems.slice(0, PROBLEMS_IN_A_MESSAGE).join(' ') + more;
  return { name, met: problems.length === 0, message, problems };
}

export function approvalsGate(
  { approvals, drifts, changeRequests }: DraftReview,
  required: number,
): Gate {
  const has = `The current content has ${counted(approvals.length, 'approval')} of the ${required} needed.`;
  const voided = [...drifts].flatMap(([{ user }, { moved }]) =>
    moved.map((move) => `The approval of ${user} no longer counts: ${move}`),
  );
  return gate('approvals', has, [
    ...(approvals.length < required
      ? [`${has} A reviewer other than its author and its last editor must approve it.`, ...voided]
      : []),
    ...changeRequests.map(
      ({ user, text }) => `${user} has requested changes: ${quoted(text ?? '')}.`,
    ),
  ]);
}

export function threadsGate({ comments, family }: DraftReview): Gate {
  const open = comments.filter(isOpenThread).map(({ id, text, resourceKey }) => {
    const child = family.members.slice(1).find(({ key }) => key === resourceKey);
    return `${quoted(text)} (${id})${child ? ` on ${describeResource(child)}` : ''}.`;
  });
  return gate(
    'threads',
    'No review thread is open.',
    open,
    `It has ${counted(open.length, 'open review thread')}: `,
  );
}

export const validityGate = (flaws: readonly string[]): Gate =>
  gate('validity', 'It has a url and a version, and no validation error.', flaws);

function problemsOf(
  dependency: Dependency,
  isMember: (resource: StoredResource) => boolean,
  strictness: Strictness,
): string[] {
  const { source, artifact, target, form, pinned, path, caveat, scope } = dependency;
  const needs = `${describeResource(source)} needs`;
  // A lock has settled it for good, and cannot be mended.
  if (caveat?.rule === 'ambiguous-name' && !scope.lock)
    return [`In ${describeResource(source)}: ${caveat.message}`];
  // An example or a fixture has no lifecycle, so it is enough that it is there.
  if (artifact === undefined || !isArtifact(artifact) || isMember(artifact)) return [];
  if (!isReleased(artifact) && !scope.lock)
    return [
      `${needs} ${canonicalOf(artifact)}, which is a draft. Release that first, or mark it as owned.`,
    ];
  if (strictness.requireActiveReferences && artifact.status === 'retired')
    return [`${needs} ${canonicalOf(artifact)}, which is retired.`];
  const isFloating = isByName(dependency)
    ? dependency.cql?.version === undefined
    : form === 'canonical' &&
      (artifact.version === '' || readTarget(pinned ?? target).version !== artifact.version);
  return strictness.requireVersionSpecificReferences && isMember(source) && isFloating
    ? [`${needs} ${target} in no exact version, at ${path}.`]
    : [];
}

/** It covers the whole closure: a release is no more stable than the least stable thing below it. */
export function dependenciesGate(
  family: Family,
  needed: readonly Dependency[],
  strictness: Strictness,
): Gate {
  const drafts = new Set(family.drafts.map(({ key }) => key));
  return gate('dependencies', 'Every dependency is released, or is released with it.', [
    ...missingFindings(needed).map(({ message }) => message),
    ...needed.flatMap((dependency) =>
      problemsOf(dependency, ({ key }) => drafts.has(key), strictness),
    ),
  ]);
}
