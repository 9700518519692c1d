import { Args, Context, Mutation, Resolver } from '@nestjs/graphql';
import { ResourcePatcher } from '../../../core/artifacts/resource-patcher.js';
import { ResourceWriter } from '../../../core/artifacts/resource-writer.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { IncomingFile } from '../../../features/packaging/files/file-reader.js';
import { FileInput, ImportReport } from '../../../features/packaging/graphql/import.types.js';
import { ImportThread } from '../../../features/packaging/import/thread/import-thread.js';
import { base64Fault } from '../../../fhir/base64.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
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
  type Optional,
} from '../arguments.js';
import { RequestContext } from '../request-context.js';
import { JsonScalar } from '../scalars.js';
import { Artifact } from '../types/artifact.js';

const RESOURCE = { type: () => JsonScalar, description: RESOURCE_ARGUMENT };
const flag = (description: string) => ({ type: () => Boolean, nullable: true, description });

function fileOf({ name, text, base64 }: FileInput): IncomingFile {
  if ((text == null) === (base64 == null))
    throw new BadParameter(`The file ${quoted(name)} needs either text or base64.`);
  const fault = base64 == null ? undefined : base64Fault(base64);
  if (fault !== undefined)
    throw new BadParameter(`The file ${quoted(name)} is not valid base64: ${fault}.`);
  return {
    name,
    content: [text == null ? Buffer.from(base64 ?? '', 'base64') : Buffer.from(text)],
  };
}

@Resolver()
export class WriteResolver {
  constructor(
    private readonly writer: ResourceWriter,
    private readonly patcher: ResourcePatcher,
    private readonly importer: ImportThread,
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

  @Mutation(() => ImportReport)
  @Allow('import')
  importFiles(
    @Context() { caller }: RequestContext,
    @Args('files', { type: () => [FileInput] }) files: FileInput[],
    @Args() args: FhirVersionArgs,
    @Args('atomic', flag('Store nothing unless all can be stored.')) atomic: Optional<boolean>,
    @Args('asDraft', flag('Store every artifact as a draft.')) asDraft: Optional<boolean>,
    @Args('asReleased', flag('Store what has no status of its own as published elsewhere.'))
    asReleased: Optional<boolean>,
    @Args('strict', flag('Refuse whatever a create would refuse.')) strict: Optional<boolean>,
    @Args('base', {
      type: () => String,
      nullable: true,
      description: 'The base of the urls made up for bare source files.',
    })
    base: Optional<string>,
  ): Promise<ImportReport> {
    const options = {
      fhir: fhirOf(args),
      atomic: !!atomic,
      asDraft: !!asDraft,
      asReleased: !!asReleased,
      strict: !!strict,
      base: base ?? undefined,
    };
    return this.importer.import(caller, files.map(fileOf), options);
  }
}
