import { Context, Field, ObjectType, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { referenceTo, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Review } from '../../review/graphql/review.types.js';
import { Baselines, type ChangesSinceReview, type ReviewStatus } from '../../review/index.js';
import { CaseChangeType } from '../../test-cases/graphql/test-case.types.js';
import { RevisedMembers } from '../revised-members.js';

@ObjectType('RevisedMember')
class RevisedMemberType {
  @Field(() => String) canonical!: string;
  @Field(() => String, {
    description: 'added if it has joined since, changed if people changed it, or else follows.',
  })
  change!: string;
  @Field(() => String, {
    nullable: true,
    description: 'The revision that was reviewed, as TYPE/ID/_history/N.',
  })
  reviewed!: string | undefined;
  @Field(() => String, { description: 'The present revision, in the same form.' }) present!: string;
  @Field(() => [CaseChangeType], { description: 'Its test cases that differ from those reviewed.' })
  caseChanges!: CaseChangeType[];
}

@ObjectType('ChangesSinceReview')
class ChangesSinceReviewType {
  @Field(() => String, { description: 'approve, request-changes, review, or a first comment.' })
  action!: string;
  @Field(() => String) at!: string;
  @Field(() => [String], { description: 'The canonicals of the members that have left.' })
  removed!: string[];
  @Field(() => [String]) addedExternals!: string[];
  @Field(() => [String]) removedExternals!: string[];
}

@Resolver(() => Review)
export class SinceReviewResolver {
  constructor(private readonly baselines: Baselines) {}

  @ResolveField(() => ChangesSinceReviewType, {
    nullable: true,
    description: 'What has changed since the caller last reviewed it. Null if they have not.',
    complexity: PRICES.analysis,
  })
  async sinceMyReview(
    @Parent() { draftReview }: ReviewStatus,
    @Context() { caller }: RequestContext,
  ): Promise<ChangesSinceReview | undefined> {
    return draftReview && this.baselines.changesFor(caller, draftReview.family);
  }
}

@Resolver(() => ChangesSinceReviewType)
export class RevisedMembersResolver {
  constructor(private readonly revisedMembers: RevisedMembers) {}

  @ResolveField(() => Boolean)
  hasChanges(@Parent() changes: ChangesSinceReview): boolean {
    const { revised, removed, addedExternals, removedExternals } = changes;
    return [revised, removed, addedExternals, removedExternals].some(({ length }) => length > 0);
  }

  @ResolveField(() => [RevisedMemberType], {
    description: 'Those that have joined, or whose content or test cases differ.',
    complexity: PRICES.diff,
  })
  async members(
    @Parent() { revised }: ChangesSinceReview,
    @Context() context: RequestContext,
  ): Promise<RevisedMemberType[]> {
    for (const { resource, then } of revised) if (then) context.spendBytes(2 * resource.size);
    const members = await this.revisedMembers.of(context.caller, context.counted(revised));
    const nameOf = (it: StoredResource) => `${referenceTo(it)}/_history/${it.revision}`;
    return members.map(({ resource, reviewed, ...member }) => ({
      ...member,
      reviewed: reviewed && nameOf(reviewed),
      present: nameOf(resource),
    }));
  }
}
