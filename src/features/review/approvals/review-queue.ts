import { Injectable } from '@nestjs/common';
import { isSameUser, may, type Caller } from '../../../core/access/permissions.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { Query } from '../../../core/search/query.js';
import { allOf, Sql } from '../../../core/storage/sql.js';
import { demandChoice } from '../preconditions.js';
import { ReviewRepository } from '../review.repository.js';
import { REVIEW_STATES, type DraftReview } from './draft-review.js';
import { DraftReviewLoader } from './draft-review-loader.js';

export interface QueueFilter {
  state?: string | undefined;
  waitsForMe?: boolean | undefined;
}

/** Whether the next move is the caller's. */
export function waitsFor(
  caller: Caller,
  { state, authors, approvals, assignees, submitter }: DraftReview,
): boolean {
  const { user } = caller;
  if (user === undefined) return false;
  const isEditor = authors.some((author) => isSameUser(author, user));
  if (state === 'changes-requested') return isEditor || isSameUser(user, submitter ?? '');
  if (state === 'approved') return may(caller, 'release');
  const hasApproved = (name: string) =>
    approvals.some((approval) => isSameUser(approval.user, name));
  // Once all who were asked have approved, any further approval that is needed may come from anyone.
  const isAsked = assignees.some((name) => isSameUser(name, user)) || assignees.every(hasApproved);
  return (
    state === 'in-review' && may(caller, 'approve') && isAsked && !isEditor && !hasApproved(user)
  );
}

/** The drafts that were submitted for review, or had changes requested. */
@Injectable()
export class ReviewQueue {
  constructor(
    private readonly reviews: ReviewRepository,
    private readonly resources: ResourceRepository,
    private readonly draftReviews: DraftReviewLoader,
  ) {}

  async narrow(caller: Caller, query: Query, { state, waitsForMe }: QueueFilter): Promise<Query> {
    demandChoice('state', state, REVIEW_STATES);
    let keys = await this.reviews.keysInQueue();
    if (state !== undefined || waitsForMe !== undefined) {
      const draftReviews = await this.draftReviews.ofAll(await this.resources.byKeys(keys));
      const matches = (draftReview: DraftReview) =>
        (state ?? draftReview.state) === draftReview.state &&
        (waitsForMe === undefined || waitsFor(caller, draftReview) === waitsForMe);
      keys = draftReviews
        .filter(matches)
        .flatMap(({ family }) => family.roots.map(({ key }) => key));
    }
    return {
      ...query,
      condition: allOf([query.condition, new Sql(`r.key IN (${[0, ...keys].join()})`)]),
    };
  }
}
