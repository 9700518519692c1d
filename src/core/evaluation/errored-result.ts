import type { CaseResult } from './case-result.js';

export const erroredResult = (message: string): CaseResult => ({
  verdict: {
    outcome: 'errored',
    error: message,
    warnings: [],
    actual: [],
    expected: [],
    differences: [],
  },
  details: { definitions: [], covered: {} },
});
