import { Args, ArgsType, Context, Mutation, Resolver } from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs, given, WithOptions } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import { hasNoSourceFile } from '../../../fhir/files/file-kinds.js';
import { IMPORT_OPTIONS } from '../import/import-options.js';
import { Importer } from '../import/importer.js';
import { FileInput, fileOf, ImportReportType } from './import.types.js';

@ArgsType()
class ImportArgs extends WithOptions(FhirVersionArgs, IMPORT_OPTIONS) {}

@Resolver()
export class ImportResolver {
  constructor(private readonly importer: Importer) {}

  @Mutation(() => ImportReportType)
  @Allow('import')
  importFiles(
    @Context() { caller }: RequestContext,
    @Args('files', { type: () => [FileInput] }) files: FileInput[],
    @Args() args: ImportArgs,
  ): Promise<ImportReportType> {
    return this.importer.import(caller, files.map(fileOf), {
      ...given(args),
      fhir: fhirOf(args),
      unpaired: hasNoSourceFile(files),
    });
  }
}
