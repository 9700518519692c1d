export type ActionStatus = 'pass' | 'warning' | 'fail' | 'error' | 'skip';

export interface Outcome {
  result: ActionStatus;
  message: string;
  /** The HTTP status of an operation that was refused, and that assertions are left to judge. */
  refusedWith?: number | undefined;
}

/** A refused operation has been carried out, but "pass" would read as its success. */
export const labelOf = ({ result, refusedWith }: Outcome): string =>
  refusedWith?.toString() ?? result;

export interface ActionResult extends Outcome {
  kind: 'operation' | 'assert';
  /** Its place in the script, such as `TestScript.test[0].action[1]`. */
  path: string;
  description: string | undefined;
}

/** The setup, one test, or the teardown. */
export interface SectionResult {
  name: string;
  description?: string | undefined;
  result: 'pass' | 'fail' | 'skip';
  actions: ActionResult[];
  seconds: number;
}

export interface RunResult {
  /** `pending` if nothing failed but something was skipped. */
  result: 'pass' | 'fail' | 'pending';
  targets: readonly string[];
  setup: SectionResult;
  tests: SectionResult[];
  teardown: SectionResult;
}

/** The runner cannot do what an action asks. It is reported as skipped, never as passed. */
export class Unsupported extends Error {}

/** The action is wrong in itself, or could not be carried out. */
export class ActionError extends Error {}

/** What was received does not hold what an assertion or a variable looks for. */
export class Mismatch extends Error {}

export const hasFailed = ({ result }: { result: string }): boolean =>
  result === 'fail' || result === 'error';

export function overallStatusOf(parts: readonly { result: string }[]): SectionResult['result'] {
  if (parts.some(hasFailed)) return 'fail';
  return parts.some(({ result }) => result === 'skip') ? 'skip' : 'pass';
}
