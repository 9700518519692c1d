import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { TestCasesModule } from '../test-cases/index.js';
import { Authorship } from './approvals/authorship.js';
import { AuthorshipRepository } from './approvals/authorship.repository.js';
import { DraftReviewLoader } from './approvals/draft-review-loader.js';
import { ReviewQueue } from './approvals/review-queue.js';
import { Reviews } from './approvals/reviews.js';
import { Assessments } from './assessments.js';
import { Baselines } from './baselines/baselines.js';
import { ChangeSets } from './change-sets/change-sets.js';
import { MemberUrlCheck } from './change-sets/member-url-check.js';
import { WaiverRepository } from './change-sets/waiver.repository.js';
import { Waivers } from './change-sets/waivers.js';
import { Comments } from './comments/comments.js';
import { Families } from './families.js';
import { ReleaseGates } from './gates/release-gates.js';
import { ReviewStatuses } from './review-statuses.js';
import { ReviewSubjects } from './review-subjects.js';
import { ReviewHook } from './review.hook.js';
import { ReviewRepository } from './review.repository.js';

const exported = [
  Assessments,
  Baselines,
  ChangeSets,
  Comments,
  DraftReviewLoader,
  Families,
  ReleaseGates,
  ReviewQueue,
  ReviewRepository,
  Reviews,
  ReviewStatuses,
  ReviewSubjects,
  WaiverRepository,
  Waivers,
];

@Module({
  imports: [CoreModule, TestCasesModule],
  providers: [...exported, Authorship, AuthorshipRepository, MemberUrlCheck, ReviewHook],
  exports: exported,
})
export class ReviewModule {}
