import { Args, ArgsType, Context, Mutation, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import {
  AddressArgs,
  addressOf,
  ChangeArgs,
  given,
  WithOptions,
  type Optional,
} from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Allow } from '../../../api/http/allow.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { DRAFT_OPTIONS, Drafter } from '../drafter.js';
import type { LifecycleResult } from '../lifecycle-result.js';
import { RELEASE_OPTIONS } from '../release-options.js';
import { Releaser } from '../releaser.js';
import { Retirer } from '../retirer.js';

type LifecycleRoot = StoredResource & { moved?: LifecycleResult };

const optional = (description: string) => ({ nullable: true, description });

@ArgsType()
class ReleaseArgs extends WithOptions(ChangeArgs, RELEASE_OPTIONS) {}

@ArgsType()
class DraftArgs extends WithOptions(AddressArgs, DRAFT_OPTIONS) {}

const rootOf = (moved: LifecycleResult): LifecycleRoot => ({
  ...(moved.artifacts[0] as StoredResource),
  moved,
});

@Resolver(() => Artifact)
export class LifecycleResolver {
  constructor(
    private readonly releaser: Releaser,
    private readonly retirer: Retirer,
    private readonly drafter: Drafter,
  ) {}

  @ResolveField(() => [String], {
    description: 'In the answer of release or retire: what to know about that step.',
  })
  warnings(@Parent() { moved }: LifecycleRoot): string[] {
    return moved?.warnings ?? [];
  }

  @ResolveField(() => [Artifact], {
    description:
      'In the answer of release, retire, draft or clone: the children that went with it.',
  })
  movedChildren(@Parent() { moved }: LifecycleRoot): StoredResource[] {
    return moved?.artifacts.slice(1) ?? [];
  }

  @Mutation(() => Artifact, {
    description: 'Makes a draft and its children active, if every gate is met.',
  })
  @Allow('release')
  async release(
    @Context() { caller }: RequestContext,
    @Args() args: ReleaseArgs,
  ): Promise<LifecycleRoot> {
    return rootOf(await this.releaser.release(caller, addressOf(args), given(args)));
  }

  @Mutation(() => Artifact, { description: 'Retires an active artifact and its children.' })
  @Allow('retire')
  async retire(
    @Context() { caller }: RequestContext,
    @Args() args: ChangeArgs,
    @Args('text', { type: () => String, ...optional('The reason.') }) reason: Optional<string>,
  ): Promise<LifecycleRoot> {
    return rootOf(
      await this.retirer.retire(
        caller,
        addressOf(args),
        reason ?? undefined,
        args.ifMatch ?? undefined,
      ),
    );
  }

  @Mutation(() => Artifact, {
    description: 'Starts the next version of a released artifact and its children.',
  })
  @Allow('edit')
  async draft(
    @Context() { caller }: RequestContext,
    @Args() args: DraftArgs,
    @Args('version') version: string,
  ): Promise<LifecycleRoot> {
    return rootOf(await this.drafter.draft(caller, addressOf(args), version, given(args)));
  }

  @Mutation(() => Artifact, {
    description: 'Copies an artifact and its children as drafts under new urls.',
  })
  @Allow('edit')
  async clone(
    @Context() { caller }: RequestContext,
    @Args() args: AddressArgs,
    @Args('version') version: string,
    @Args('url', { type: () => String, ...optional('By default one is made up.') })
    url: Optional<string>,
  ): Promise<LifecycleRoot> {
    return rootOf(await this.drafter.clone(caller, addressOf(args), version, url ?? undefined));
  }
}
