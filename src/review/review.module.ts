import { Module } from '@nestjs/common';
import { AccessModule } from '../core/access/access.module.js';
import { ArtifactsModule } from '../core/artifacts/artifacts.module.js';
import { DependenciesModule } from '../core/binding/binding.module.js';
import { ValidationModule } from '../core/validation/validation.module.js';
import { Assessments } from './assessments.js';
import { Authorship } from './authorship.js';
import { Comments } from './comments.js';
import { Drafter } from './drafter.js';
import { Families } from './family.js';
import { Followers } from './followers.js';
import { Gatekeeper } from './gatekeeper.js';
import { ReleaseWarnings } from './release-warnings.js';
import { Releaser } from './releaser.js';
import { Retirer } from './retirer.js';
import { ReviewQueue } from './review-queue.js';
import { ReviewStatuses } from './review-statuses.js';
import { ReviewHook } from './review.hook.js';
import { ReviewRepository } from './review.repository.js';
import { Reviews } from './reviews.js';
import { Standings } from './standings.js';

const services = [
  Assessments,
  Comments,
  Drafter,
  Followers,
  Releaser,
  Retirer,
  ReviewQueue,
  Reviews,
  ReviewStatuses,
];

@Module({
  imports: [AccessModule, ArtifactsModule, DependenciesModule, ValidationModule],
  providers: [
    ...services,
    Authorship,
    Families,
    Gatekeeper,
    ReleaseWarnings,
    ReviewHook,
    ReviewRepository,
    Standings,
  ],
  exports: services,
})
export class ReviewModule {}
