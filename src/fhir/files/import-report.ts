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
