import { Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { ComparisonModule } from '../comparison/index.js';
import { ReviewModule } from '../review/index.js';
import { TestCasesModule } from '../test-cases/index.js';
import { ChangeSetsModule } from './change-sets.module.js';
import { ChangeSetReviewMutations } from './graphql/change-set-review.mutations.js';
import { ChangeSetMutations } from './graphql/change-set.mutations.js';
import {
  ArtifactChangeSetResolver,
  ChangeSetMemberResolver,
  ChangeSetResolver,
} from './graphql/change-set.resolver.js';
import { FollowingChildrenResolver } from './graphql/following-children.resolver.js';
import { RevisedMembersResolver, SinceReviewResolver } from './graphql/since-review.resolver.js';
import { WrittenDifferenceResolver } from './graphql/written-difference.resolver.js';
import { ChangeSetReviewController } from './rest/change-set-review.controller.js';
import { ChangeSetsController } from './rest/change-sets.controller.js';

@Module({
  imports: [ApiModule, ChangeSetsModule, ComparisonModule, ReviewModule, TestCasesModule],
  controllers: [ChangeSetsController, ChangeSetReviewController],
  providers: [
    ArtifactChangeSetResolver,
    ChangeSetResolver,
    ChangeSetMemberResolver,
    ChangeSetMutations,
    ChangeSetReviewMutations,
    FollowingChildrenResolver,
    RevisedMembersResolver,
    SinceReviewResolver,
    WrittenDifferenceResolver,
  ],
})
export class ChangeSetsApiModule {}
