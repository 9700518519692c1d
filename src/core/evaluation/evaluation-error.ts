/** Why the CQL gives no result, in its author's terms. */
export class EvaluationError extends Error {}

/** An error that already says where in the CQL it arose. */
export class LocatedError extends EvaluationError {}

export function refuse(what: string): never {
  throw new EvaluationError(`The engine cannot compute ${what}.`);
}
