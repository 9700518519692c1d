import type { Feature } from '../feature.js';
import { BaselineEntity } from './baselines/baseline.entity.js';
import { WaiverEntity } from './change-sets/waiver.entity.js';
import { AuthorshipEntity, CommentEntity, ReviewStepEntity } from './review.entities.js';
import { ReviewModule } from './review.module.js';

export { approvedDates, type ApprovedDates } from './approvals/approved-dates.js';
export { DraftReviewLoader } from './approvals/draft-review-loader.js';
export type { DraftReview } from './approvals/draft-review.js';
export { Reviews } from './approvals/reviews.js';
export { Baselines, type ChangesSinceReview } from './baselines/baselines.js';
export type { RevisedResource } from './baselines/reviewed-content.js';
export {
  blankChangeSet,
  demandFhirVersion,
  demandValidDetails,
  titleOf,
  withDetails,
} from './change-sets/change-set-details.js';
export { ChangeSets, InAnotherChangeSet } from './change-sets/change-sets.js';
export { entryFor, memberNamed } from './change-sets/members.js';
export type { WaiverRow } from './change-sets/waiver.entity.js';
export { WaiverRepository } from './change-sets/waiver.repository.js';
export { Waivers } from './change-sets/waivers.js';
export { shownCommentId, withComments } from './comments/comment.js';
export { Comments } from './comments/comments.js';
export { Families } from './families.js';
export { Family } from './family.js';
export { GatesUnmet } from './gates/gates.js';
export { problemsOf, shortNameOf, type Problem } from './gates/problems.js';
export { ReleaseGates, type Inspection } from './gates/release-gates.js';
export { demandVersion, VERSION_BEHAVIORS, versionsToRelease } from './gates/release-version.js';
export { approvedComments } from './gates/review-warnings.js';
export { demandMayRelease } from './release-rights.js';
export { demandChoice, demandDraft } from './preconditions.js';
export { ReviewStatuses, type ReviewStatus } from './review-statuses.js';
export { demandOpen, ReviewSubjects, type ReviewAddress } from './review-subjects.js';
export { demandReviewText } from './review-text.js';
export { ReviewModule } from './review.module.js';
export { ReviewRepository } from './review.repository.js';
export {
  placesOf,
  auditSubjectOf,
  CHANGE_SET_TYPE,
  isUnderWay,
  type ReviewSubject,
} from './subject.js';

export const review: Feature = {
  services: ReviewModule,
  loadApi: async () => (await import('./review-api.module.js')).ReviewApiModule,
  entities: [AuthorshipEntity, BaselineEntity, CommentEntity, ReviewStepEntity, WaiverEntity],
};
