import { Args, Context, Mutation, Resolver } from '@nestjs/graphql';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ResourcePatcher } from '../../../core/artifacts/writing/resource-patcher.js';
import { ResourceWriter } from '../../../core/artifacts/writing/resource-writer.js';
import type { Json } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { Allow } from '../../http/allow.js';
import {
  addressOf,
  ChangeArgs,
  fhirOf,
  FhirVersionArgs,
  RESOURCE_ARGUMENT,
  resourceIn,
} from '../arguments.js';
import { RequestContext } from '../request-context.js';
import { JsonScalar } from '../scalars.js';
import { Artifact } from '../types/artifact.js';

const RESOURCE = { type: () => JsonScalar, description: RESOURCE_ARGUMENT };

@Resolver()
export class WriteResolver {
  constructor(
    private readonly writer: ResourceWriter,
    private readonly patcher: ResourcePatcher,
    private readonly settings: Settings,
  ) {}

  @Mutation(() => Artifact, { description: 'Stores a resource under a new id.' })
  @Allow('edit')
  async createArtifact(
    @Context() { caller }: RequestContext,
    @Args('resource', RESOURCE) resource: Json,
    @Args() args: FhirVersionArgs,
  ): Promise<StoredResource> {
    return (
      await this.writer.create(
        caller,
        fhirOf(args),
        resourceIn(resource, fhirOf(args), this.settings),
      )
    ).stored;
  }

  @Mutation(() => Artifact, {
    description: 'Replaces a draft, or stores a resource under this id.',
  })
  @Allow('edit')
  async updateArtifact(
    @Context() { caller }: RequestContext,
    @Args() args: ChangeArgs,
    @Args('resource', RESOURCE) given: Json,
  ): Promise<StoredResource> {
    const resource = resourceIn(given, fhirOf(args), this.settings);
    return (await this.writer.update(caller, addressOf(args), resource, args.ifMatch ?? undefined))
      .stored;
  }

  @Mutation(() => Artifact, {
    description: 'Applies a JSON Patch or a FHIRPath Patch, under the rules of an update.',
  })
  @Allow('edit')
  async patchArtifact(
    @Context() { caller }: RequestContext,
    @Args() args: ChangeArgs,
    @Args('patch', { type: () => JsonScalar }) patch: Json,
  ): Promise<StoredResource> {
    return (await this.patcher.patch(caller, addressOf(args), patch, args.ifMatch ?? undefined))
      .stored;
  }

  @Mutation(() => Boolean, {
    description: 'Deletes a draft. An admin may also delete a retired artifact.',
  })
  @Allow('edit')
  async deleteArtifact(
    @Context() { caller }: RequestContext,
    @Args() args: ChangeArgs,
  ): Promise<boolean> {
    await this.writer.delete(caller, addressOf(args), args.ifMatch ?? undefined);
    return true;
  }
}
