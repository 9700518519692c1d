import { Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Review } from '../../review/graphql/review.types.js';
import type { ReviewStatus } from '../../review/index.js';
import { FollowingChildren } from '../following-children.js';

@Resolver(() => Review)
export class FollowingChildrenResolver {
  constructor(private readonly following: FollowingChildren) {}

  @ResolveField(() => [Artifact], {
    description: 'The children that differ from their last release only in versions.',
  })
  async followingChildren(
    @Parent() { draftReview, children }: ReviewStatus,
    @Context() context: RequestContext,
  ): Promise<StoredResource[]> {
    if (draftReview === undefined || children.length === 0) return [];
    for (const { size } of children) context.spendBytes(size);
    return this.following.of(context.caller, draftReview.family);
  }
}
