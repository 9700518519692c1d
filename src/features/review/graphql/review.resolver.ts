import {
  Args,
  ArgsType,
  Context,
  Field,
  Int,
  Mutation,
  Parent,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import {
  AddressArgs,
  addressOf,
  ChangeArgs,
  given,
  type Optional,
} from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Allow } from '../../../api/http/allow.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { waitsFor } from '../approvals/review-queue.js';
import { Reviews } from '../approvals/reviews.js';
import type { Readiness } from '../gates/release-gates.js';
import { ReviewStatuses, type ReviewStatus } from '../review-statuses.js';
import { Gate, Review } from './review.types.js';

const NOTE = { type: () => String, nullable: true };

@ArgsType()
class AssessmentArgs extends ChangeArgs {
  @Field(() => String, {
    nullable: true,
    description:
      'From `review`. With its digest, the step is refused if the draft or a child has changed. With its approvalDigest, also if a comment or a dependency has.',
  })
  digest: Optional<string>;
}

@Resolver(() => Artifact)
export class ReviewResolver {
  constructor(
    private readonly reviews: Reviews,
    private readonly statuses: ReviewStatuses,
  ) {}

  @ResolveField(() => Review)
  review(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<ReviewStatus> {
    return context.batched('reviews', source, (artifacts) =>
      this.statuses.ofAll(context.caller, artifacts),
    );
  }

  @Mutation(() => Artifact, { description: 'Puts a draft in the review queue.' })
  @Allow('submit')
  submitReview(
    @Context() { caller }: RequestContext,
    @Args() args: AddressArgs,
    @Args('text', NOTE) text: Optional<string>,
    @Args('reviewers', {
      type: () => [String],
      nullable: true,
      description: 'The user names of those to assign.',
    })
    reviewers: Optional<string[]>,
  ): Promise<StoredResource> {
    return this.reviews.submit(caller, addressOf(args), text ?? undefined, reviewers ?? []);
  }

  @Mutation(() => Artifact, {
    description: 'Approves a draft and its children as they stand. Any edit voids that.',
  })
  @Allow('approve')
  approve(
    @Context() { caller }: RequestContext,
    @Args() args: AssessmentArgs,
    @Args('text', NOTE) text: Optional<string>,
  ): Promise<StoredResource> {
    return this.reviews.approve(caller, addressOf(args), {
      ...given(args),
      text: text ?? undefined,
    });
  }

  @Mutation(() => Artifact, {
    description:
      'Holds a draft back until this reviewer approves it, or it is changed and submitted again.',
  })
  @Allow('approve')
  requestChanges(
    @Context() { caller }: RequestContext,
    @Args() args: AssessmentArgs,
    @Args('text') text: string,
  ): Promise<StoredResource> {
    return this.reviews.requestChanges(caller, addressOf(args), { ...given(args), text });
  }

  @Mutation(() => Artifact, {
    description: 'Puts on record that a reviewer has looked at a draft, with no verdict.',
  })
  @Allow('approve')
  recordReview(
    @Context() { caller }: RequestContext,
    @Args() args: AssessmentArgs,
    @Args('text', NOTE) text: Optional<string>,
  ): Promise<StoredResource> {
    return this.reviews.review(caller, addressOf(args), {
      ...given(args),
      text: text ?? undefined,
    });
  }
}

@Resolver(() => Review)
export class GatesResolver {
  // Three fields share one inspection.
  private readonly known = new WeakMap<ReviewStatus, Promise<Readiness>>();

  constructor(private readonly statuses: ReviewStatuses) {}

  @ResolveField(() => [Gate], {
    description: 'Empty once it is released.',
    complexity: PRICES.validation,
  })
  async gates(@Parent() status: ReviewStatus, @Context() context: RequestContext): Promise<Gate[]> {
    return (await this.readinessOf(status, context)).gates;
  }

  @ResolveField(() => [String], {
    description: 'What its release would warn of. None of it stops the release.',
    complexity: PRICES.analysis,
  })
  async warnings(
    @Parent() status: ReviewStatus,
    @Context() context: RequestContext,
  ): Promise<string[]> {
    return (await this.readinessOf(status, context)).warnings;
  }

  @ResolveField(() => [String], {
    description:
      'What it names that is not held, and that the server or its change set declares to be kept elsewhere.',
    complexity: PRICES.analysis,
  })
  async externals(
    @Parent() status: ReviewStatus,
    @Context() context: RequestContext,
  ): Promise<string[]> {
    return (await this.readinessOf(status, context)).externals;
  }

  @ResolveField(() => [String], {
    description:
      'Who wrote or last edited the content of the draft, or of one that it owns. They may not approve it.',
  })
  lastEditors(@Parent() { draftReview }: ReviewStatus): string[] {
    return draftReview?.authors ?? [];
  }

  @ResolveField(() => String, {
    nullable: true,
    description:
      "Of all that the caller's approval would cover: content, comments and what each reference means.",
    complexity: PRICES.analysis,
  })
  approvalDigest(
    @Parent() status: ReviewStatus,
    @Context() context: RequestContext,
  ): Promise<string | null> {
    return context.batched('approval-digests', status, (statuses) =>
      this.statuses.approvalDigestsOf(context.caller, statuses),
    );
  }

  @ResolveField(() => Int, {
    nullable: true,
    description: 'How many approvals its release needs. Null once it is released.',
  })
  requiredApprovals(@Parent() { draftReview }: ReviewStatus): number | undefined {
    return draftReview?.required;
  }

  @ResolveField(() => Boolean, { description: "Whether the next move is the caller's." })
  waitsForMe(
    @Parent() { draftReview }: ReviewStatus,
    @Context() { caller }: RequestContext,
  ): boolean {
    return draftReview !== undefined && waitsFor(caller, draftReview);
  }

  private readinessOf(status: ReviewStatus, context: RequestContext): Promise<Readiness> {
    const readiness =
      this.known.get(status) ??
      context
        .spendOn(...(status.draftReview?.family.drafts ?? []))
        .then(() =>
          context.batched('readiness', status, (statuses) => this.statuses.readinessOf(statuses)),
        );
    this.known.set(status, readiness);
    return readiness;
  }
}
