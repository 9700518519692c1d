import { quoted } from '../fhir/finding.js';
import { runSandboxed, SandboxFailure, type TimeBudget } from '../fhir/sandbox/sandbox.js';
import type { Contender, Outcome, Placement } from './expression-tasks.js';
import { insertAll } from './insertion.js';
import { checkTask, compareTask, placeTask } from './sandbox-tasks.js';

export interface WithWarnings<T> {
  value: T;
  warnings: string[];
}

/** Throws a SandboxFailure if the expression does not parse. */
export const checkExpression = (expression: string, budget: TimeBudget): Promise<void> =>
  runSandboxed(checkTask, expression, budget);

async function orUndecided<T>(
  expression: string,
  attempt: Promise<Outcome<T>>,
  undecided: () => T,
): Promise<WithWarnings<T>> {
  const { value, failure } = await attempt.catch((error: unknown) => {
    if (!(error instanceof SandboxFailure)) throw error;
    return { value: undecided(), failure: error.message };
  });
  if (failure === undefined) return { value, warnings: [] };
  const warning = `The version algorithm ${quoted(expression)} failed, which counts as undecided: ${failure}.`;
  return { value, warnings: [warning] };
}

export const compareByExpression = (
  expression: string,
  a: string,
  b: string,
  budget: TimeBudget,
): Promise<WithWarnings<number>> =>
  orUndecided(expression, runSandboxed(compareTask, [expression, a, b], budget), () => 0);

export async function placeByExpression(
  input: Placement,
  budget: TimeBudget,
): Promise<WithWarnings<Contender[]>> {
  const { expression, settled, newcomers } = input;
  if (newcomers.length === 0 || settled.length + newcomers.length === 1) {
    return { value: [...settled, ...newcomers], warnings: [] };
  }
  return orUndecided(expression, runSandboxed(placeTask, input, budget), () =>
    insertAll(settled, newcomers, (a, b) => a.tieRank - b.tieRank),
  );
}
