import type { Feature } from '../feature.js';
import { AuthorshipEntity, CommentEntity, ReviewStepEntity } from './review.entities.js';
import { ReviewModule } from './review.module.js';

export { DraftReviewLoader } from './approvals/draft-review-loader.js';
export type { DraftReview } from './approvals/draft-review.js';
export { Reviews } from './approvals/reviews.js';
export { withComments } from './comments/comment.js';
export { Comments } from './comments/comments.js';
export { Families, Family } from './family.js';
export { GatesUnmet } from './gates/gates.js';
export { ReleaseGates, type Inspection } from './gates/release-gates.js';
export { demandVersion, VERSION_BEHAVIORS, versionsToRelease } from './gates/release-version.js';
export { approvedComments } from './gates/review-warnings.js';
export { demandChoice, demandDraft, demandPrimitive } from './preconditions.js';
export { demandReviewText } from './review-text.js';
export { ReviewModule } from './review.module.js';
export { ReviewRepository } from './review.repository.js';

export const review: Feature = {
  services: ReviewModule,
  loadApi: async () => (await import('./review-api.module.js')).ReviewApiModule,
  entities: [AuthorshipEntity, CommentEntity, ReviewStepEntity],
};
