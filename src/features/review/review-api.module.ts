import { Global, Module } from '@nestjs/common';
import { ApiModule } from '../../api/api.module.js';
import { InlineComments } from '../../api/rest/inline-comments.js';
import { Comments } from './comments/comments.js';
import { CommentsResolver } from './graphql/comments.resolver.js';
import { ReviewQueueResolver } from './graphql/review-queue.resolver.js';
import { GatesResolver, ReviewResolver } from './graphql/review.resolver.js';
import { ApproveOperation } from './rest/approve.operation.js';
import { AssessmentAnswers } from './rest/assessment-answers.js';
import { AssessmentsOperation } from './rest/assessments.operation.js';
import { CommentOperation } from './rest/comment.operation.js';
import { CommentsOperation } from './rest/comments.operation.js';
import { RequestChangesOperation } from './rest/request-changes.operation.js';
import { ResolveCommentOperation } from './rest/resolve-comment.operation.js';
import { ReviewStatusOperation } from './rest/review-status.operation.js';
import { ReviewOperation } from './rest/review.operation.js';
import { SubmitReviewOperation } from './rest/submit-review.operation.js';
import { WithdrawCommentOperation } from './rest/withdraw-comment.operation.js';
import { ReviewModule } from './review.module.js';

/** Global, since the reads of the REST API depend on InlineComments and may import no feature. */
@Global()
@Module({
  imports: [ApiModule, ReviewModule],
  providers: [
    ApproveOperation,
    AssessmentAnswers,
    AssessmentsOperation,
    CommentOperation,
    CommentsOperation,
    CommentsResolver,
    GatesResolver,
    RequestChangesOperation,
    ResolveCommentOperation,
    ReviewOperation,
    ReviewQueueResolver,
    ReviewResolver,
    ReviewStatusOperation,
    SubmitReviewOperation,
    WithdrawCommentOperation,
    { provide: InlineComments, useExisting: Comments },
  ],
  exports: [InlineComments],
})
export class ReviewApiModule {}
