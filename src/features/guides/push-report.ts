import type { PushReport } from '../../contract/change-sets.js';
import { emptyReport } from '../../fhir/files/import-report.js';

export const emptyPushReport = (): PushReport => ({
  ...emptyReport(),
  changeSet: null,
  members: [],
  cases: { added: 0, changed: 0, removed: 0, unchanged: 0 },
});

/** The start of a warning on source text. */
export const DOES_NOT_COMPILE = 'It does not compile.';
