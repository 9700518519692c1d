import { Args, Context, Int, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { pageSizeOf, type Optional } from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Allow } from '../../../api/http/allow.js';
import { may } from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Settings } from '../../../settings.js';
import { NewerDependencies, type NewerDependency } from '../newer-dependencies.js';
import { NewerDependencyType } from './team.types.js';

@Resolver(() => Artifact)
export class ArtifactTeamResolver {
  constructor(
    private readonly teams: Teams,
    private readonly newer: NewerDependencies,
    private readonly settings: Settings,
  ) {}

  @ResolveField(() => String, {
    nullable: true,
    description: 'The name of the team that has its url. It is for those who may read reviews.',
  })
  async team(
    @Parent() source: ArtifactSource,
    @Context() { caller }: RequestContext,
  ): Promise<string | undefined> {
    return may(caller, 'read-reviews')
      ? (await this.teams.rules()).ownerOf(source)?.name
      : undefined;
  }

  @ResolveField(() => [String], {
    description: "The viewer's permissions as they are at its url, given the teams.",
  })
  async permissions(
    @Parent() source: ArtifactSource,
    @Context() { caller }: RequestContext,
  ): Promise<string[]> {
    return (await this.teams.rules()).actionsOn(caller, [source]);
  }

  @ResolveField(() => [NewerDependencyType], {
    description: 'Of a draft or the latest release: what it uses that has a later release.',
    complexity: PRICES.analysis,
  })
  async newerDependencies(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<NewerDependency[]> {
    const all = (artifacts: readonly StoredResource[]) => this.newer.of(context.caller, artifacts);
    return context.counted(await context.batched('newer-dependencies', source, all));
  }

  @Query(() => [Artifact], {
    description: "The latest releases of the caller's teams that have newerDependencies, by url.",
    complexity: PRICES.graph,
  })
  @Allow('read')
  async outdatedArtifacts(
    @Context() context: RequestContext,
    @Args('first', { type: () => Int, nullable: true, defaultValue: 20 }) first: Optional<number>,
  ): Promise<StoredResource[]> {
    const most = pageSizeOf({ first, after: undefined }, this.settings);
    return context.counted(await this.newer.outdatedInOwnTeams(context.caller, most));
  }
}
