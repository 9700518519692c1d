import { Args, Context, Mutation, Query, Resolver } from '@nestjs/graphql';
import { given, type Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import { TeamAdministration } from '../team-administration.js';
import { TeamArgs, TeamType } from './team.types.js';

@Resolver()
export class TeamsResolver {
  constructor(private readonly service: TeamAdministration) {}

  @Query(() => [TeamType])
  @Allow('read-teams')
  teams(@Context() { caller }: RequestContext): Promise<TeamType[]> {
    return this.service.list(caller);
  }

  @Mutation(() => TeamType)
  @Allow('manage-teams')
  createTeam(
    @Context() { caller }: RequestContext,
    @Args() args: TeamArgs,
    @Args('prefixes', { type: () => [String] }) prefixes: string[],
  ): Promise<TeamType> {
    return this.service.create(caller, { ...given(args), prefixes });
  }

  @Mutation(() => TeamType, { description: "Each list that is given takes the old one's place." })
  @Allow('manage-teams')
  editTeam(
    @Context() { caller }: RequestContext,
    @Args() { name, approvals, ...lists }: TeamArgs,
    @Args('prefixes', { type: () => [String], nullable: true }) prefixes: Optional<string[]>,
  ): Promise<TeamType> {
    const edit = {
      ...given({ ...lists, prefixes }),
      ...(approvals !== undefined && { approvals }),
    };
    return this.service.edit(caller, name, edit);
  }

  @Mutation(() => Boolean, { description: 'Its artifacts stay.' })
  @Allow('manage-teams')
  async deleteTeam(
    @Context() { caller }: RequestContext,
    @Args('name') name: string,
  ): Promise<boolean> {
    await this.service.delete(caller, name);
    return true;
  }
}
