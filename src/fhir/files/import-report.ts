import type { FileNote } from './note-groups.js';

/** The three counts are of resources. */
export interface ImportReport {
  created: number;
  updated: number;
  unchanged: number;
  refused: FileNote[];
  warnings: FileNote[];
  /** Files that are no FHIR at all. */
  ignored: FileNote[];
}

export const emptyReport = (): ImportReport => ({
  created: 0,
  updated: 0,
  unchanged: 0,
  refused: [],
  warnings: [],
  ignored: [],
});

export const summaryOf = ({
  created,
  updated,
  unchanged,
  refused,
  warnings,
  ignored,
}: ImportReport): string =>
  `${created} created, ${updated} updated, ${unchanged} unchanged, ${refused.length} refused, ` +
  `${warnings.length} with warnings, ${ignored.length} ignored`;

interface Parameter {
  name: string;
  valueInteger?: number;
  valueString?: string;
  part?: Parameter[];
}

/** From the Parameters that `$import` answers with. */
export function importReportIn({ parameter }: { parameter: Parameter[] }): ImportReport {
  const named = (name: string) => parameter.filter((it) => it.name === name);
  const count = (name: string) => named(name)[0]?.valueInteger ?? 0;
  const notes = (name: string) =>
    named(name).map(({ part: [file, reason] = [] }) => ({
      file: file?.valueString ?? '',
      reason: reason?.valueString ?? '',
    }));
  return {
    created: count('created'),
    updated: count('updated'),
    unchanged: count('unchanged'),
    refused: notes('refused'),
    warnings: notes('warnings'),
    ignored: notes('ignored'),
  };
}
