import { emptyReport, type ImportReport } from '../../fhir/files/import-report.js';

export interface PushReport extends ImportReport {
  /** Its id. Null if there is none, as when the push was refused or nothing differs from the last release. */
  changeSet: number | null;
  members: { canonical: string; type: string; change: string }[];
}

export const emptyPushReport = (): PushReport => ({
  ...emptyReport(),
  changeSet: null,
  members: [],
});

/** The start of a warning on source text. */
export const DOES_NOT_COMPILE = 'It does not compile.';

/** How far a push has come. */
export interface PushProgress {
  step: string;
  done?: number;
  total?: number;
}

/** A line of the answer that a client asks for with `Accept: application/x-ndjson`. The last is a report or an error. */
export type PushEvent = { progress: PushProgress } | { report: PushReport } | { error: string };
