// Results as REST gives them, and as the commands print them with --json.
import type { CaseVerdict, Clause, Outcome } from '../../core/evaluation/case-result.js';

export type OutcomeCounts = Record<Outcome, number>;

export interface CaseReport extends Omit<CaseVerdict, 'error'> {
  /** The canonical that it ran on. */
  artifact: string;
  name: string;
  description: string | null;
  /** In its guide's folder, if it was pushed. */
  file: string | null;
  error: string | null;
}

export interface LibraryCoverageReport {
  name: string;
  version: string | null;
  coverage: number | null;
  clauses: number;
  covered: number;
  uncovered: Clause[];
}

export interface SuiteReport extends OutcomeCounts {
  artifact: string;
  type: string;
  name: string;
  /** The cases and results are those that its release has locked. */
  locked: boolean;
  coverage: number | null;
  libraries: LibraryCoverageReport[];
}

export interface TestReport extends OutcomeCounts {
  /** The percentage of the clauses within reach that some case has covered. Null if there is none. */
  coverage: number | null;
  cases: CaseReport[];
  /** Those that have cases. */
  artifacts: SuiteReport[];
}

export function countsOf(outcomes: readonly Outcome[]): OutcomeCounts {
  const counts = { passed: 0, failed: 0, errored: 0, unchecked: 0 };
  for (const outcome of outcomes) counts[outcome]++;
  return counts;
}
