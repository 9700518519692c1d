import type { ImportReport } from '../fhir/files/import-report.js';
import type { Parameters, ParametersPart } from './resources.js';

export interface ImportOptions {
  /** Store nothing unless all can be stored. */
  atomic?: boolean | undefined;
  asDraft?: boolean | undefined;
  /** Store what has no status of its own as published elsewhere. */
  asReleased?: boolean | undefined;
  dryRun?: boolean | undefined;
  /** Refuse whatever a create would refuse. */
  strict?: boolean | undefined;
  /** The base of the urls that are made up for bare source files. */
  base?: string | undefined;
  /** Store a package in the FHIR version that it names, and not in the client's. */
  fhirFromPackage?: boolean | undefined;
  /** No file is a `.cql` file, so no Library has to wait for one. */
  unpaired?: boolean | undefined;
  /** What the report calls a body that is one file. */
  name?: string | undefined;
}

const named = (parts: ParametersPart[] | undefined, name: string) =>
  (parts ?? []).filter((part) => part.name === name);

export function importReportIn({ parameter }: Parameters): ImportReport {
  const count = (name: string) => Number(named(parameter, name)[0]?.valueInteger);
  const notes = (name: string) =>
    named(parameter, name).map(({ part }) => {
      const text = (field: string) => (named(part, field)[0]?.valueString ?? '') as string;
      return { file: text('file'), reason: text('reason') };
    });
  return {
    created: count('created'),
    updated: count('updated'),
    unchanged: count('unchanged'),
    refused: notes('refused'),
    warnings: notes('warnings'),
    ignored: notes('ignored'),
  };
}
