import { Args, Context, Mutation, Resolver } from '@nestjs/graphql';
import { fhirOf, given, type Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import { ChangeSets } from '../../review/index.js';
import { ChangeSetArgs, EditChangeSetArgs, OpenChangeSetArgs } from './change-set.args.js';
import { asChangeSetType, ChangeSetType } from './change-set.types.js';

@Resolver()
export class ChangeSetMutations {
  constructor(private readonly changeSets: ChangeSets) {}

  @Mutation(() => ChangeSetType)
  @Allow('edit')
  async openChangeSet(
    @Context() { caller }: RequestContext,
    @Args() args: OpenChangeSetArgs,
  ): Promise<ChangeSetType> {
    return asChangeSetType(
      await this.changeSets.open(caller, fhirOf(args), { ...given(args), title: args.title }),
    );
  }

  @Mutation(() => ChangeSetType, {
    description: 'What is left out stays. Other externals void the approvals.',
  })
  @Allow('edit')
  async editChangeSet(
    @Context() { caller }: RequestContext,
    @Args() args: EditChangeSetArgs,
  ): Promise<ChangeSetType> {
    return asChangeSetType(await this.changeSets.edit(caller, args.id, given(args)));
  }

  @Mutation(() => ChangeSetType, { description: 'Adds drafts, each by its canonical or TYPE/ID.' })
  @Allow('edit')
  async addToChangeSet(
    @Context() { caller }: RequestContext,
    @Args() { id }: ChangeSetArgs,
    @Args('members', { type: () => [String] }) members: string[],
  ): Promise<ChangeSetType> {
    return asChangeSetType(await this.changeSets.add(caller, id, members));
  }

  @Mutation(() => ChangeSetType, { description: 'The draft stays.' })
  @Allow('edit')
  async removeFromChangeSet(
    @Context() { caller }: RequestContext,
    @Args() { id }: ChangeSetArgs,
    @Args('member') member: string,
  ): Promise<ChangeSetType> {
    return asChangeSetType(await this.changeSets.remove(caller, id, member));
  }

  @Mutation(() => ChangeSetType, { description: 'Ends a change set without a release.' })
  @Allow('edit')
  async closeChangeSet(
    @Context() { caller }: RequestContext,
    @Args() { id }: ChangeSetArgs,
    @Args('deleteDrafts', { type: () => Boolean, nullable: true }) deleteDrafts: Optional<boolean>,
  ): Promise<ChangeSetType> {
    return asChangeSetType(
      await this.changeSets.close(caller, id, { deleteDrafts: deleteDrafts ?? false }),
    );
  }
}
