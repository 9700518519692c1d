import { Module } from '@nestjs/common';
import { AccessModule } from '../../core/access/access.module.js';
import { ArtifactsModule } from '../../core/artifacts/artifacts.module.js';
import { BindingModule } from '../../core/binding/binding.module.js';
import { ValidationModule } from '../../core/validation/validation.module.js';
import { Drafter } from '../lifecycle/drafter.js';
import { FamilyMover } from '../lifecycle/family-mover.js';
import { ReleaseWarnings } from '../lifecycle/release-warnings.js';
import { Releaser } from '../lifecycle/releaser.js';
import { Retirer } from '../lifecycle/retirer.js';
import { Authorship } from './approvals/authorship.js';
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

const services = [
  Assessments,
  Comments,
  Drafter,
  FamilyMover,
  Releaser,
  Retirer,
  ReviewQueue,
  Reviews,
  ReviewStatuses,
];

@Module({
  imports: [AccessModule, ArtifactsModule, BindingModule, ValidationModule],
  providers: [
    ...services,
    Authorship,
    Families,
    ReleaseGates,
    ReleaseWarnings,
    ReviewHook,
    ReviewRepository,
    DraftReviewLoader,
  ],
  exports: services,
})
export class ReviewModule {}
