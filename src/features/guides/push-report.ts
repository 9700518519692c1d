import { emptyReport, type ImportReport } from '../../fhir/files/import-report.js';
// The commands load this file, and a value from that feature would bring the whole server along.
import type { CaseCounts } from '../test-cases/index.js';

export interface PushReport extends ImportReport {
  /** Its id. Null if there is none, as when the push was refused or nothing differs from the last release. */
  changeSet: number | null;
  members: { canonical: string; type: string; change: string }[];
  cases: CaseCounts;
}

export const emptyPushReport = (): PushReport => ({
  ...emptyReport(),
  changeSet: null,
  members: [],
  cases: { added: 0, changed: 0, removed: 0, unchanged: 0 },
});

/** The start of a warning on source text. */
export const DOES_NOT_COMPILE = 'It does not compile.';
