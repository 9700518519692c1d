import { Args, ArgsType, Context, ID, Mutation, Resolver } from '@nestjs/graphql';
import { given, WithOptions, type Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import { RELEASE_OPTIONS } from '../../lifecycle/index.js';
import { CommentType } from '../../review/graphql/review.types.js';
import { Comments, Reviews, ReviewSubjects, Waivers } from '../../review/index.js';
import { ChangeSetReleaser } from '../change-set-releaser.js';
import { ChangeSetArgs, ChangeSetCommentArgs, ChangeSetVerdictArgs } from './change-set.args.js';
import { asChangeSetType, ChangeSetType } from './change-set.types.js';

const TEXT = { type: () => String, nullable: true };

@ArgsType()
class ReleaseChangeSetArgs extends WithOptions(ChangeSetArgs, {
  releaseDate: RELEASE_OPTIONS.releaseDate,
  releaseLabel: RELEASE_OPTIONS.releaseLabel,
}) {}

@Resolver()
export class ChangeSetReviewMutations {
  constructor(
    private readonly subjects: ReviewSubjects,
    private readonly reviews: Reviews,
    private readonly comments: Comments,
    private readonly waivers: Waivers,
    private readonly releaser: ChangeSetReleaser,
  ) {}

  @Mutation(() => ChangeSetType)
  @Allow('submit')
  async submitChangeSet(
    @Context() { caller }: RequestContext,
    @Args() { id }: ChangeSetArgs,
    @Args('text', TEXT) text: Optional<string>,
    @Args('reviewers', { type: () => [String], nullable: true }) reviewers: Optional<string[]>,
  ): Promise<ChangeSetType> {
    return asChangeSetType(
      await this.reviews.submit(caller, { changeSet: id }, text ?? undefined, reviewers ?? []),
    );
  }

  @Mutation(() => ChangeSetType, {
    description: 'Approves every member, and the externals, as they stand.',
  })
  @Allow('approve')
  async approveChangeSet(
    @Context() { caller }: RequestContext,
    @Args() args: ChangeSetVerdictArgs,
    @Args('text', TEXT) text: Optional<string>,
  ): Promise<ChangeSetType> {
    return asChangeSetType(
      await this.reviews.approve(
        caller,
        { changeSet: args.id },
        { ...given(args), text: text ?? undefined },
      ),
    );
  }

  @Mutation(() => ChangeSetType)
  @Allow('approve')
  async requestChangesToChangeSet(
    @Context() { caller }: RequestContext,
    @Args() args: ChangeSetVerdictArgs,
    @Args('text') text: string,
  ): Promise<ChangeSetType> {
    return asChangeSetType(
      await this.reviews.requestChanges(caller, { changeSet: args.id }, { ...given(args), text }),
    );
  }

  @Mutation(() => ChangeSetType, {
    description: "Releases and locks every member or none, and publishes the guide's package.",
  })
  @Allow('release')
  async releaseChangeSet(
    @Context() { caller }: RequestContext,
    @Args() args: ReleaseChangeSetArgs,
  ): Promise<ChangeSetType> {
    const { warnings } = await this.releaser.release(caller, args.id, given(args));
    return asChangeSetType(await this.subjects.changeSet(caller, args.id), warnings);
  }

  @Mutation(() => ChangeSetType, {
    description: 'Lets a rule stay broken, for one member or for all.',
  })
  @Allow('waive')
  async waive(
    @Context() { caller }: RequestContext,
    @Args() { id }: ChangeSetArgs,
    @Args('rule') rule: string,
    @Args('reason') reason: string,
    @Args('member', TEXT) member: Optional<string>,
  ): Promise<ChangeSetType> {
    await this.waivers.grant(caller, id, { rule, reason, member: member ?? undefined });
    return asChangeSetType(await this.subjects.changeSet(caller, id));
  }

  @Mutation(() => ChangeSetType)
  @Allow('waive')
  async withdrawWaiver(
    @Context() { caller }: RequestContext,
    @Args() { id }: ChangeSetArgs,
    @Args('waiverId', { type: () => ID }) waiverId: string,
  ): Promise<ChangeSetType> {
    await this.waivers.withdraw(caller, id, waiverId);
    return asChangeSetType(await this.subjects.changeSet(caller, id));
  }

  @Mutation(() => CommentType, { description: 'A comment of the type review opens a thread.' })
  @Allow('comment')
  async commentOnChangeSet(
    @Context() { caller }: RequestContext,
    @Args() { id }: ChangeSetArgs,
    @Args('text') text: string,
    @Args('commentType', TEXT) type: Optional<string>,
    @Args('replyTo', { type: () => ID, nullable: true }) replyTo: Optional<string>,
  ): Promise<CommentType> {
    return {
      ...(await this.comments.add(
        caller,
        { changeSet: id },
        { ...given({ type, replyTo }), text },
      )),
      replies: [],
    };
  }

  @Mutation(() => ChangeSetType, { description: 'Resolves a thread, or reopens it.' })
  @Allow('comment')
  async resolveChangeSetComment(
    @Context() { caller }: RequestContext,
    @Args() { id, commentId }: ChangeSetCommentArgs,
    @Args('reopen', { type: () => Boolean, nullable: true }) reopen: Optional<boolean>,
  ): Promise<ChangeSetType> {
    await this.comments.setResolved(caller, { changeSet: id }, commentId, !reopen);
    return asChangeSetType(await this.subjects.changeSet(caller, id));
  }

  @Mutation(() => ChangeSetType)
  @Allow('comment')
  async withdrawChangeSetComment(
    @Context() { caller }: RequestContext,
    @Args() { id, commentId }: ChangeSetCommentArgs,
  ): Promise<ChangeSetType> {
    await this.comments.withdraw(caller, { changeSet: id }, commentId);
    return asChangeSetType(await this.subjects.changeSet(caller, id));
  }
}
