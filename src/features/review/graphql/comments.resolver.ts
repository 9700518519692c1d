import { Args, Context, ID, Mutation, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { AddressArgs, addressOf, type Optional } from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Allow } from '../../../api/http/allow.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import { Comments } from '../comments/comments.js';
import { CommentType, threaded } from './review.types.js';

const uris = { type: () => [String], nullable: true };

@Resolver(() => Artifact)
export class CommentsResolver {
  constructor(
    private readonly service: Comments,
    private readonly reader: ResourceReader,
  ) {}

  @ResolveField(() => [CommentType], {
    description: 'Oldest first, each with its replies.',
    complexity: PRICES.lookup,
  })
  async comments(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<CommentType[]> {
    if (source.contained) return [];
    const loadBodies = (artifacts: readonly ArtifactSource[]) =>
      Promise.all(artifacts.map((artifact) => context.bytesOf(artifact)));
    return threaded(
      await context.batched('comments', source, (artifacts) =>
        this.service.listAll(context.caller, artifacts, loadBodies),
      ),
    );
  }

  @Mutation(() => CommentType, {
    description: 'Adds a comment, which is no edit. A review comment opens a thread.',
  })
  @Allow('comment')
  async comment(
    @Context() { caller }: RequestContext,
    @Args() args: AddressArgs,
    @Args('commentType', {
      type: () => String,
      nullable: true,
      description: 'documentation, review or guidance. A reply needs none.',
    })
    type: Optional<string>,
    @Args('text') text: string,
    @Args('targets', uris) targets: Optional<string[]>,
    @Args('references', uris) references: Optional<string[]>,
    @Args('replyTo', { type: () => ID, nullable: true }) replyTo: Optional<string>,
  ): Promise<CommentType> {
    const comment = {
      type: type ?? undefined,
      text,
      targets: targets ?? [],
      references: references ?? [],
      replyTo: replyTo ?? undefined,
    };
    return { ...(await this.service.add(caller, addressOf(args), comment)), replies: [] };
  }

  @Mutation(() => CommentType, {
    description: 'Takes back a comment that is not part of a released resource, and gives it.',
  })
  @Allow('comment')
  async withdrawComment(
    @Context() { caller }: RequestContext,
    @Args() args: AddressArgs,
    @Args('commentId', { type: () => ID }) commentId: string,
  ): Promise<CommentType> {
    return { ...(await this.service.withdraw(caller, addressOf(args), commentId)), replies: [] };
  }

  @Mutation(() => CommentType, { description: 'Resolves a thread, or reopens it, and gives it.' })
  @Allow('comment')
  async resolveComment(
    @Context() { caller }: RequestContext,
    @Args() args: AddressArgs,
    @Args('commentId', { type: () => ID }) commentId: string,
    @Args('reopen', { type: () => Boolean, nullable: true }) reopen: Optional<boolean>,
  ): Promise<CommentType> {
    const first = await this.service.setResolved(caller, addressOf(args), commentId, !reopen);
    const all = await this.service.listAll(caller, [
      await this.reader.read(caller, addressOf(args)),
    ]);
    return {
      ...first,
      replies: threaded(all.flat()).find(({ id }) => id === first.id)?.replies ?? [],
    };
  }
}
