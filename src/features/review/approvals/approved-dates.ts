import type { ReviewStepRow } from '../review.entities.js';
import { detailsIn } from './coverage.js';
import type { DraftReview } from './draft-review.js';

/** What the review of a family says of its dates. */
export interface ApprovedDates {
  /** The latest that an approver stated. */
  approvalDate: string | undefined;
  lastReviewDate: string | undefined;
  /** The day on which the last approval was really given. */
  approvedOn: string | undefined;
}

/** The day that the reviewer stated, or else that of the step. */
export const dayOf = (step: ReviewStepRow): string =>
  (detailsIn(step).date ?? step.at).slice(0, 10);

const latestDayOf = (steps: readonly ReviewStepRow[]) => steps.map(dayOf).sort().at(-1);

/** As with a comment, a review counts only if the approvals that a release needs came after it. */
export function approvedDates({
  approvals,
  reviews,
  required,
}: Pick<DraftReview, 'approvals' | 'reviews' | 'required'>): ApprovedDates {
  const isCovered = (review: ReviewStepRow) =>
    approvals.filter(({ key }) => key > review.key).length >= required;
  return {
    approvalDate: latestDayOf(approvals.filter((step) => detailsIn(step).date !== undefined)),
    lastReviewDate: latestDayOf(reviews.filter(isCovered)),
    approvedOn: latestDayOf(approvals),
  };
}
