import { Injectable } from '@nestjs/common';
import { isSameUser, type Caller } from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { Query } from '../../../core/search/query.js';
import { allOf, Sql } from '../../../core/storage/sql.js';
import { demandChoice } from '../preconditions.js';
import { mayRelease } from '../release-rights.js';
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
  { family, state, authors, approvals, assignees, submitter }: DraftReview,
): boolean {
  const { user } = caller;
  if (user === undefined) return false;
  const isEditor = authors.some((author) => isSameUser(author, user));
  if (state === 'changes-requested') return isEditor || isSameUser(user, submitter ?? '');
  if (state === 'approved') return mayRelease(caller, family);
  const hasApproved = (name: string) =>
    approvals.some((approval) => isSameUser(approval.user, name));
  // Once all who were asked have approved, any further approval that is needed may come from anyone.
  const isAsked = assignees.some((name) => isSameUser(name, user)) || assignees.every(hasApproved);
  const mayApprove = family.teams.may(caller, 'approve', family.places);
  return state === 'in-review' && mayApprove && isAsked && !isEditor && !hasApproved(user);
}

const isAmong = (keys: readonly number[]): Sql => new Sql(`r.key IN (${[0, ...keys].join()})`);

/** The drafts that were submitted for review, or had changes requested. The caller's teams come first. */
@Injectable()
export class ReviewQueue {
  constructor(
    private readonly reviews: ReviewRepository,
    private readonly resources: ResourceRepository,
    private readonly draftReviews: DraftReviewLoader,
    private readonly teams: Teams,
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
      condition: allOf([query.condition, isAmong(keys)]),
      first: await this.ofOwnTeams(caller, keys),
    };
  }

  private async ofOwnTeams(caller: Caller, keys: readonly number[]): Promise<Sql | undefined> {
    const teams = await this.teams.rules();
    if (teams.joinedBy(caller).length === 0) return undefined;
    const own = (await this.resources.byKeys(keys)).filter((it) => teams.concerns(caller, [it]));
    return isAmong(own.map(({ key }) => key));
  }
}
