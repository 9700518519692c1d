import { Args, Context, Query, Resolver } from '@nestjs/graphql';
import { given, PageArgs, type Optional } from '../../../api/graphql/arguments.js';
import { ArtifactConnections } from '../../../api/graphql/artifact-connections.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { ArtifactConnection } from '../../../api/graphql/types/connection.js';
import { Allow } from '../../../api/http/allow.js';
import { ReviewQueue } from '../approvals/review-queue.js';

@Resolver()
export class ReviewQueueResolver {
  constructor(
    private readonly connections: ArtifactConnections,
    private readonly queue: ReviewQueue,
  ) {}

  @Query(() => ArtifactConnection, {
    description:
      "The drafts that were submitted for review: those of the caller's teams first, and then the oldest.",
  })
  @Allow('read')
  async reviewQueue(
    @Context() context: RequestContext,
    @Args() page: PageArgs,
    @Args('state', {
      type: () => String,
      nullable: true,
      description: 'in-review, changes-requested or approved.',
    })
    state: Optional<string>,
    @Args('type', { type: () => String, nullable: true }) type: Optional<string>,
    @Args('waitsForMe', {
      type: () => Boolean,
      nullable: true,
      description: "Whether the next move is the caller's.",
    })
    waitsForMe: Optional<boolean>,
  ): Promise<ArtifactConnection> {
    const query = this.connections.queryFor(context, { type });
    return this.connections.page(
      context,
      await this.queue.narrow(context.caller, query, given({ state, waitsForMe })),
      page,
    );
  }
}
