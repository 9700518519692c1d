import { isSameUser, personOf } from '../../../core/access/permissions.js';
import type { Family } from '../family.js';
import type { CommentRow, ReviewStepRow } from '../review.entities.js';
import { isOwn } from '../subject.js';
import type { BindingDrift } from './coverage.js';

export const REVIEW_STATES = ['editing', 'in-review', 'changes-requested', 'approved'] as const;
export type ReviewState = (typeof REVIEW_STATES)[number];

/** Where the review of a family stands. */
export interface DraftReview {
  family: Family;
  state: ReviewState;
  /** How many approvals its release needs. */
  required: number;
  /** Who wrote the content of any of its drafts or changed their cases, and so may not approve. */
  authors: string[];
  /** One for each reviewer who approved it as it is and means now, and is none of its authors. */
  approvals: ReviewStepRow[];
  /** Approvals that do not count, since the reviewer is not in a team that has one of its drafts. */
  ofOutsiders: ReviewStepRow[];
  /** By each approval of this content, what its references have come to mean since. */
  drifts: ReadonlyMap<ReviewStepRow, BindingDrift>;
  /** The reviews with no verdict that were made of this content. */
  reviews: ReviewStepRow[];
  changeRequests: ReviewStepRow[];
  assignees: string[];
  submitter: string | undefined;
  /** The first time. */
  submittedAt: string | undefined;
  /** On the change set, and on all the family's drafts. */
  comments: CommentRow[];
}

const lastOfEachUser = (steps: readonly ReviewStepRow[]): ReviewStepRow[] => [
  ...new Map(steps.map((step) => [personOf(step.user), step])).values(),
];

/**
 * A request stands until its reviewer approves, or until changed content is submitted again. The
 * second way keeps a reviewer who has left from holding a draft up for good.
 */
export function openChangeRequests(steps: readonly ReviewStepRow[]): ReviewStepRow[] {
  const verdicts = lastOfEachUser(
    steps.filter(({ kind }) => kind === 'approve' || kind === 'request-changes'),
  );
  const isAnswered = (request: ReviewStepRow) =>
    steps.some(
      ({ kind, key, digest }) =>
        kind === 'submit' && key > request.key && digest !== request.digest,
    );
  return verdicts.filter((step) => step.kind === 'request-changes' && !isAnswered(step));
}

/** The reviewers whose last word was an approval. */
export const approvalsIn = (steps: readonly ReviewStepRow[]): ReviewStepRow[] =>
  lastOfEachUser(
    steps.filter(({ kind }) => kind === 'approve' || kind === 'request-changes'),
  ).filter(({ kind }) => kind === 'approve');

/** What is on record of a family. `steps` and `comments` hold a list for each of `family.reviewed`. */
export interface ReviewRecords {
  family: Family;
  steps: readonly ReviewStepRow[][];
  comments: readonly CommentRow[][];
  authors: string[];
}

/** Those of the content as it is. One that is older than locks is held to the rule of its day. */
export function approvalsOfContent({
  family,
  steps: [all = []],
  authors,
}: ReviewRecords): ReviewStepRow[] {
  const [editors, basis] = [family.drafts.map(({ lastEditor }) => lastEditor), family.basis];
  const isBarred = ({ user, coverage }: ReviewStepRow) =>
    coverage === null ? editors.includes(user) : authors.some((author) => isSameUser(author, user));
  return approvalsIn(all).filter((step) => step.basis === basis && !isBarred(step));
}

/** By the teams as they are now: one may have been made, or have lost a member, since. */
const isByMember = ({ user, credentials }: ReviewStepRow, { teams, places }: Family): boolean =>
  teams.may({ user, role: 'reviewer', sees: 'all', ...credentials }, 'approve', places);

/** A request on a member is also answered by that reviewer's approval of its change set, or by submitting that with the member changed. */
function changeRequestsOf({ family, steps }: ReviewRecords): ReviewStepRow[] {
  if (family.changeSet === undefined) return steps.flatMap(openChangeRequests);
  const [shared = [], ...ofMembers] = steps;
  const answers = shared.filter(({ kind }) => kind !== 'request-changes');
  const onMembers = family.drafts.flatMap(({ digest }, index) => {
    const own = ofMembers[index] ?? [];
    if (own.length === 0) return [];
    const all = [...own, ...answers.map((step) => ({ ...step, digest }))];
    return openChangeRequests(all.sort((a, b) => a.key - b.key));
  });
  return [...openChangeRequests(shared), ...onMembers];
}

export function draftReviewOf(
  records: ReviewRecords,
  drifts: DraftReview['drifts'],
  required: number,
): DraftReview {
  const { family, steps, comments, authors } = records;
  const own = (steps[0] ?? []).filter((step) => isOwn(step, family.subject));
  const given = approvalsOfContent(records).filter((step) => !drifts.get(step)?.moved.length);
  const approvals = given.filter((step) => isByMember(step, family));
  const changeRequests = changeRequestsOf(records);
  const submitter = own.findLast(({ kind }) => kind === 'submit')?.user;

  let state: ReviewState =
    submitter !== undefined || approvals.length > 0 ? 'in-review' : 'editing';
  if (approvals.length >= Math.max(1, required)) state = 'approved';
  if (changeRequests.length > 0) state = 'changes-requested';
  const assignees = own.findLast(({ assignees }) => assignees.length > 0)?.assignees ?? [];
  return {
    family,
    state,
    required,
    authors,
    approvals,
    ofOutsiders: given.filter((step) => !approvals.includes(step)),
    drifts,
    reviews: own.filter(({ kind, basis }) => kind === 'review' && basis === family.basis),
    changeRequests,
    assignees,
    submitter,
    submittedAt: own.find(({ kind }) => kind === 'submit')?.at,
    comments: comments.flat(),
  };
}
