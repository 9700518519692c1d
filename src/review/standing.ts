import type { CommentRow, ReviewStepRow } from '../storage/entities.js';
import type { Family } from './family.js';

export const REVIEW_STATES = ['editing', 'in-review', 'changes-requested', 'approved'] as const;
export type ReviewState = (typeof REVIEW_STATES)[number];

/** Where the review of a draft, with all that it owns, stands. */
export interface Standing {
  family: Family;
  state: ReviewState;
  /** One for each reviewer who approved the content as it is, and wrote none of it last. */
  approvals: ReviewStepRow[];
  changeRequests: ReviewStepRow[];
  assignees: string[];
  submitter: string | undefined;
  /** On all the family's drafts. */
  comments: CommentRow[];
}

const lastOfEachUser = (steps: readonly ReviewStepRow[]): ReviewStepRow[] => [
  ...new Map(steps.map((step) => [step.user, step])).values(),
];

/**
 * A request stands until its reviewer approves, or until changed content is submitted again. The
 * second way keeps a reviewer who has left from holding a draft up for good.
 */
function standingRequests(steps: readonly ReviewStepRow[]): ReviewStepRow[] {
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

/** `steps` and `comments` hold a list for each of the family's drafts, the root's first. */
export function standingOf(
  family: Family,
  steps: readonly ReviewStepRow[][],
  comments: readonly CommentRow[][],
  required: number,
): Standing {
  const [own = []] = steps;
  const [editors, basis] = [family.drafts.map(({ lastEditor }) => lastEditor), family.basis];
  const approvals = approvalsIn(own).filter(
    (step) => step.basis === basis && !editors.includes(step.user),
  );
  const changeRequests = steps.flatMap(standingRequests);
  const submitter = own.findLast(({ kind }) => kind === 'submit')?.user;

  let state: ReviewState =
    submitter !== undefined || approvals.length > 0 ? 'in-review' : 'editing';
  if (approvals.length >= Math.max(1, required)) state = 'approved';
  if (changeRequests.length > 0) state = 'changes-requested';
  const assignees = own.findLast(({ assignees }) => assignees.length > 0)?.assignees ?? [];
  return {
    family,
    state,
    approvals,
    changeRequests,
    assignees,
    submitter,
    comments: comments.flat(),
  };
}
