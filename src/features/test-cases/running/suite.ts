import type { OutcomeCounts } from '../../../contract/test-results.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../core/binding/bindings.js';
import type { Dependency } from '../../../core/binding/dependency.js';
import type { KeptVerdict } from '../storage/result.repository.js';
import type { CaseRow } from '../storage/test.entities.js';
import { casesAmong, isTested, type ListedCase, type TestedArtifact } from '../test-case.js';

/** Some cases, and the artifact to run them on, with what its references mean. */
export interface Suite {
  artifact: TestedArtifact;
  bindings: Bindings<Dependency>;
  cases: readonly ListedCase[];
}

export interface CaseRun extends ListedCase, KeptVerdict {}

export interface SuiteRun {
  artifact: TestedArtifact;
  /** The cases and results are those that its release has locked. */
  locked: boolean;
  cases: CaseRun[];
}

export function outcomeCountsOf(runs: readonly SuiteRun[]): OutcomeCounts {
  const counts = { passed: 0, failed: 0, errored: 0, unchecked: 0 };
  for (const { cases } of runs) for (const { verdict } of cases) counts[verdict.outcome]++;
  return counts;
}

/** Counts only the cases that have to run. */
export interface RunProgress {
  done: number;
  total: number;
}

export interface RunOptions {
  /** Tries again the cases that were stopped at a limit. */
  retry?: boolean | undefined;
  onProgress?: ((progress: RunProgress) => void) | undefined;
}

/** The suites of those artifacts that can have cases, in their order. */
export const suitesOf = (
  artifacts: readonly StoredResource[],
  rows: readonly CaseRow[],
  bindings: Bindings<Dependency>,
): Suite[] =>
  artifacts
    .filter(isTested)
    .map((artifact) => ({ artifact, bindings, cases: casesAmong(rows, artifact) }));
