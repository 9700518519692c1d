import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { Authorship } from './approvals/authorship.js';
import { AuthorshipRepository } from './approvals/authorship.repository.js';
import { DraftReviewLoader } from './approvals/draft-review-loader.js';
import { ReviewQueue } from './approvals/review-queue.js';
import { Reviews } from './approvals/reviews.js';
import { Assessments } from './assessments.js';
import { Comments } from './comments/comments.js';
import { Families } from './family.js';
import { ReleaseGates } from './gates/release-gates.js';
import { ReviewStatuses } from './review-statuses.js';
import { ReviewHook } from './review.hook.js';
import { ReviewRepository } from './review.repository.js';

const exported = [
  Assessments,
  Comments,
  DraftReviewLoader,
  Families,
  ReleaseGates,
  ReviewQueue,
  ReviewRepository,
  Reviews,
  ReviewStatuses,
];

@Module({
  imports: [CoreModule],
  providers: [...exported, Authorship, AuthorshipRepository, ReviewHook],
  exports: exported,
})
export class ReviewModule {}
