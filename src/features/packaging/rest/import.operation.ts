import { Injectable } from '@nestjs/common';
import type { FhirResponse } from '../../../api/rest/exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../../../api/rest/operation.js';
import { parameters } from '../../../api/shapes/parameters-resource.js';
import { ARCHIVE_MEDIA_TYPE } from '../../../fhir/files/file-kinds.js';
import { Settings } from '../../../settings.js';
import { uploadedFiles } from '../files/uploaded-files.js';
import { IMPORT_OPTIONS } from '../import/import-options.js';
import { Importer } from '../import/importer.js';

const IMPORT = declareOperation({
  name: 'import',
  description:
    'Loads the body as one file, or each part of a multipart/form-data body, and reports on each.',
  permission: 'import',
  changesState: true,
  levels: ['system'],
  parameters: {
    ...IMPORT_OPTIONS,
    fhirFromPackage: {
      type: 'boolean',
      documentation: 'Store a package in the FHIR release that it names, whichever base this is.',
    },
    unpaired: {
      type: 'boolean',
      documentation:
        'No part is a .cql file, so each Library is stored as it arrives and waits for none.',
    },
    name: { type: 'string', documentation: 'The name of the file, if the body is one.' },
  },
  body: 'raw',
  bodyTypes: ['multipart/form-data', ARCHIVE_MEDIA_TYPE],
  returns: 'Parameters',
});

@Injectable()
export class ImportOperation {
  constructor(
    private readonly importer: Importer,
    private readonly settings: Settings,
  ) {}

  @FhirOperation(IMPORT)
  async run({ caller, fhir, payload, input }: CallTo<typeof IMPORT>): Promise<FhirResponse> {
    const files = uploadedFiles(payload, this.settings, input.name);
    const report = await this.importer.import(caller, files, {
      ...input,
      fhir,
      fhirIsDefault: input.fhirFromPackage,
      // A body that is one file has no other to be paired with.
      unpaired: input.unpaired ?? Array.isArray(files),
    });
    const counts = (['created', 'updated', 'unchanged'] as const).map((name) => ({
      name,
      valueInteger: report[name],
    }));
    const notes = (['refused', 'warnings', 'ignored'] as const).flatMap((name) =>
      report[name].map(({ file, reason }) => ({
        name,
        part: [
          { name: 'file', valueString: file },
          { name: 'reason', valueString: reason },
        ],
      })),
    );
    return { body: parameters([...counts, ...notes]) };
  }
}
