import { Args, Context, Mutation, Resolver } from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs, type Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import { base64Fault } from '../../../fhir/base64.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { IncomingFile } from '../files/file-reader.js';
import { ImportThread } from '../import/thread/import-thread.js';
import { FileInput, ImportReport } from './import.types.js';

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
export class ImportResolver {
  constructor(private readonly importer: ImportThread) {}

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
