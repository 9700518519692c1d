// What reviewers and the releasing admin should know of a draft, though no gate is unmet for it.
import { describeResource } from '../../../core/artifacts/stored-resource.js';
import { canonicalOf, caveatFindings, type Dependency } from '../../../core/binding/dependency.js';
import { isDeclaredExternal } from '../../../core/binding/matching/externals.js';
import { quoted } from '../../../fhir/finding.js';
import { isReleased } from '../../../versioning/status.js';
import { coverageIn, covers, isPublishable } from '../approvals/coverage.js';
import type { DraftReview } from '../approvals/draft-review.js';
import { Family } from '../family.js';
import type { CommentRow } from '../review.entities.js';
import { problemsOf, sentencesOf } from './problems.js';

/** The comments that a release writes into the resources: those that enough approvals cover. */
export function approvedComments({ comments, approvals, required }: DraftReview): CommentRow[] {
  const coverages = approvals.map(coverageIn);
  const isCovered = (comment: CommentRow) =>
    approvals.filter((approval, index) => covers(approval, coverages[index], comment)).length >=
    required;
  return comments.filter((comment) => isPublishable(comment) && isCovered(comment));
}

function commentWarnings(draftReview: DraftReview): string[] {
  const { comments, approvals, required } = draftReview;
  if (approvals.length < required) return [];
  const approved = new Set(approvedComments(draftReview));
  const withdrawn = approvals
    .flatMap((approval) => coverageIn(approval)?.comments ?? [])
    .filter((id) => !comments.some((comment) => comment.id === id));
  return [
    ...comments
      .filter((comment) => isPublishable(comment) && !approved.has(comment))
      .map(
        ({ type, user, text, id }) =>
          `The ${type} comment ${quoted(text)} (${id}) of ${user} came after the approvals, so it stays out of the released resource.`,
      ),
    ...withdrawn.map((id) => `The comment ${id} was approved, and has been withdrawn since.`),
  ];
}

/** A guide has dozens of stale entries, and they are one thing to know. */
function caveatsOf({ changeSet }: Family, needed: readonly Dependency[]): string[] {
  const flaws = caveatFindings(needed).map(({ rule = '', message }) => ({
    rule,
    text: message,
    cause:
      changeSet && rule === 'stale-entry'
        ? 'Stale entries in relatedArtifact are taken to mean what the CQL binds'
        : undefined,
    name: /The entry (\S+)/.exec(message)?.[1],
  }));
  return problemsOf(flaws).flatMap(sentencesOf);
}

export function warningsOf(draftReview: DraftReview, needed: readonly Dependency[]): string[] {
  const lockedDrafts = needed.flatMap(({ source, artifact, scope }) =>
    scope.lock && artifact?.status && !isReleased(artifact)
      ? `${describeResource(source)} is locked to a draft of ${canonicalOf(artifact)}.`
      : [],
  );
  return [
    ...new Set([
      ...commentWarnings(draftReview),
      ...draftReview.approvals.flatMap(
        (approval) => draftReview.drifts.get(approval)?.arrived ?? [],
      ),
      ...lockedDrafts,
      ...caveatsOf(draftReview.family, needed),
    ]),
  ];
}

/** What passes the gate only because `--external` says that it is kept elsewhere. */
export const declaredExternalsIn = (
  dependencies: readonly Dependency[],
  prefixes: readonly string[],
): string[] =>
  [
    ...new Set(
      dependencies
        .filter((it) => it.followed && it.status === 'external' && isDeclaredExternal(it, prefixes))
        .map(({ target }) => target),
    ),
  ].sort();
