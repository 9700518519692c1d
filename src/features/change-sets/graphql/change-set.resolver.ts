import { Args, Context, ID, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { keyAfter, PageArgs, pageSizeOf, type Optional } from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Allow } from '../../../api/http/allow.js';
import { may } from '../../../core/access/permissions.js';
import { isArtifact, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import { NotFound } from '../../../fhir/errors.js';
import { Settings } from '../../../settings.js';
import { DifferenceType } from '../../comparison/graphql/difference.types.js';
import { CommentType, Review, threaded } from '../../review/graphql/review.types.js';
import {
  placesOf,
  Comments,
  ReviewStatuses,
  ReviewSubjects,
  type ReviewStatus,
} from '../../review/index.js';
import { CaseChangeType } from '../../test-cases/graphql/test-case.types.js';
import { CaseChanges } from '../../test-cases/index.js';
import type { WaiverReport } from '../../../contract/change-sets.js';
import type { CaseChange } from '../../../contract/differences.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { ChangeSetReports, type Member } from '../change-set-reports.js';
import { WrittenParts } from '../written-parts.js';
import {
  asChangeSetType,
  ChangeSetMemberType,
  ChangeSetType,
  WaiverType,
} from './change-set.types.js';

const optionalText = (description: string) => ({ type: () => String, nullable: true, description });

@Resolver(() => ChangeSetType)
export class ChangeSetResolver {
  // The review and the members go by one reading of the family.
  private readonly known = new WeakMap<ChangeSet, Promise<ReviewStatus>>();

  constructor(
    private readonly subjects: ReviewSubjects,
    private readonly statuses: ReviewStatuses,
    private readonly reports: ChangeSetReports,
    private readonly commentService: Comments,
    private readonly allTeams: Teams,
    private readonly settings: Settings,
  ) {}

  @Query(() => ChangeSetType, { nullable: true })
  @Allow('read-reviews')
  async changeSet(
    @Context() { caller }: RequestContext,
    @Args('id', { type: () => ID }) id: string,
  ): Promise<ChangeSetType | undefined> {
    try {
      return asChangeSetType(await this.subjects.changeSet(caller, id));
    } catch (error) {
      if (error instanceof NotFound) return undefined;
      throw error;
    }
  }

  @Query(() => [ChangeSetType], {
    description: 'Newest first. For the next page, give the last id as after.',
  })
  @Allow('read-reviews')
  async changeSets(
    @Context() { caller }: RequestContext,
    @Args() page: PageArgs,
    @Args('status', optionalText('open, released or closed.')) status: Optional<string>,
    @Args('ofMyTeams', {
      type: () => Boolean,
      nullable: true,
      description: "Whether one of the caller's teams has a member of it.",
    })
    ofMyTeams: Optional<boolean>,
  ): Promise<ChangeSetType[]> {
    const options = {
      status: status ?? undefined,
      ofMyTeams: ofMyTeams ?? undefined,
      count: pageSizeOf(page, this.settings),
      before: keyAfter(page),
    };
    return (await this.reports.list(caller, options)).map((it) => asChangeSetType(it));
  }

  @ResolveField(() => Review)
  review(
    @Parent() { changeSet }: ChangeSetType,
    @Context() context: RequestContext,
  ): Promise<ReviewStatus> {
    const status =
      this.known.get(changeSet) ??
      context.batched('change-set-reviews', changeSet, (all) =>
        this.statuses.ofAll(context.caller, all),
      );
    this.known.set(changeSet, status);
    return status;
  }

  @ResolveField(() => [ChangeSetMemberType], { description: 'What people changed comes first.' })
  async members(
    @Parent() source: ChangeSetType,
    @Context() context: RequestContext,
    @Args('change', optionalText('Only those that are added, changed, follows or vendored.'))
    change: Optional<string>,
    @Args('canonical', optionalText('Only this one.')) canonical: Optional<string>,
  ): Promise<Member[]> {
    const all = await this.reports.membersOf(source.changeSet, await this.review(source, context));
    return context.counted(
      all.filter(
        (it) =>
          isArtifact(it.resource) &&
          (change ?? it.change) === it.change &&
          (canonical ?? it.canonical) === it.canonical,
      ),
    );
  }

  @ResolveField(() => [ChangeSetMemberType], {
    description: "The guide's added and changed resources that are no artifacts.",
  })
  async examples(
    @Parent() source: ChangeSetType,
    @Context() context: RequestContext,
    @Args('canonical', optionalText('Only this one.')) canonical: Optional<string>,
  ): Promise<Member[]> {
    const all = await this.reports.membersOf(source.changeSet, await this.review(source, context));
    return context.counted(
      all.filter((it) => !isArtifact(it.resource) && (canonical ?? it.canonical) === it.canonical),
    );
  }

  @ResolveField(() => [String], { description: 'The names of the teams that have its members.' })
  async teams(@Parent() { changeSet }: ChangeSetType): Promise<string[]> {
    return (await this.allTeams.rules()).ownersOf(placesOf(changeSet)).map(({ name }) => name);
  }

  @ResolveField(() => [String], {
    description: "The viewer's permissions as they are for it, given the teams.",
  })
  async permissions(
    @Parent() { changeSet }: ChangeSetType,
    @Context() { caller }: RequestContext,
  ): Promise<string[]> {
    // A maintainer who lacks leave for what is vendored learns that from the release's refusal.
    const teams = await this.allTeams.rules();
    const own = changeSet.members
      .map(({ resource }) => resource)
      .filter((it) => changeSet.changeOf(it) !== 'vendored');
    const ofTeams = placesOf(changeSet).filter((it) => teams.ownerOf(it));
    return teams.actionsOn(caller, [...own, ...ofTeams]);
  }

  @ResolveField(() => [WaiverType])
  waivers(@Parent() { changeSet }: ChangeSetType): Promise<WaiverReport[]> {
    return this.reports.waiversOf(changeSet);
  }

  @ResolveField(() => [String], {
    description:
      'Of a pushed guide: the packages that are not held, and what the push filled in or put right.',
  })
  notes(@Parent() { changeSet }: ChangeSetType): Promise<string[]> {
    return this.reports.notesOf(changeSet);
  }

  @ResolveField(() => [CommentType], {
    description: 'What is said of it as a whole, oldest first, each with its replies.',
  })
  async comments(@Parent() { changeSet }: ChangeSetType): Promise<CommentType[]> {
    return threaded(await this.commentService.conversationOf(changeSet));
  }
}

@Resolver(() => ChangeSetMemberType)
export class ChangeSetMemberResolver {
  constructor(
    private readonly writtenParts: WrittenParts,
    private readonly cases: CaseChanges,
  ) {}

  @ResolveField(() => [CaseChangeType], {
    description: 'Its test cases that differ from those of the last release.',
    complexity: PRICES.analysis,
  })
  async caseChanges(
    @Parent() { resource, previousResource }: Member,
    @Context() context: RequestContext,
  ): Promise<CaseChange[]> {
    return context.counted(await this.cases.of(context.caller, resource, previousResource));
  }

  @ResolveField(() => Artifact)
  artifact(@Parent() { resource }: Member): StoredResource {
    return resource;
  }

  @ResolveField(() => Artifact, {
    nullable: true,
    description: 'The release that it is compared with.',
  })
  previous(@Parent() { previousResource }: Member): StoredResource | undefined {
    return previousResource;
  }

  @ResolveField(() => DifferenceType, {
    description: 'What people changed, without what a compiler or a release makes.',
    complexity: PRICES.diff,
  })
  async difference(
    @Parent() { resource, previousResource }: Member,
    @Context() context: RequestContext,
  ): Promise<DifferenceType> {
    context.spendBytes(resource.size + (previousResource?.size ?? 0));
    await context.spendOn(resource, previousResource);
    return this.writtenParts.differenceOf(previousResource, resource);
  }
}

@Resolver(() => Artifact)
export class ArtifactChangeSetResolver {
  constructor(private readonly repository: ChangeSetRepository) {}

  @ResolveField(() => ChangeSetType, {
    nullable: true,
    description: 'The change set that it is in, or that released it.',
  })
  async changeSet(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<ChangeSetType | undefined> {
    if (source.contained || !may(context.caller, 'read-reviews')) return undefined;
    const holder = await context.batched('change-sets', source, async (artifacts) => {
      const holding = await this.repository.holding(artifacts);
      return artifacts.map(({ key }) => holding.get(key));
    });
    return holder && asChangeSetType(holder);
  }
}
