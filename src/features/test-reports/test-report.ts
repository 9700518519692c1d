import type { Outcome, OutcomeCounts } from '../../contract/test-results.js';

export function countsOf(outcomes: readonly Outcome[]): OutcomeCounts {
  const counts = { passed: 0, failed: 0, errored: 0, unchecked: 0 };
  for (const outcome of outcomes) counts[outcome]++;
  return counts;
}
