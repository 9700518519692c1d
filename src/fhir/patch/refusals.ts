import { LimitExceeded, Refusal } from '../errors.js';

const MAX_OPERATIONS = 10_000;

export interface PatchOptions {
  /** How deep the patched resource may nest. */
  maxDepth: number;
}

export const DEFAULT_PATCH_OPTIONS: PatchOptions = { maxDepth: 128 };

/** A patch that would be wrong for any resource. */
export class MalformedPatch extends Refusal {
  constructor(message: string) {
    super('bad-request', { code: 'structure', message });
  }
}

/** A patch that does not fit this resource. */
export class InapplicablePatch extends Refusal {
  constructor(message: string) {
    super('invalid', { code: 'processing', message });
  }
}

/** Does a step for each operation, and names the operation in any refusal. */
export function mapOperations<Operation, Result>(
  operations: readonly Operation[],
  step: (operation: Operation) => Result,
): Result[] {
  if (operations.length > MAX_OPERATIONS) {
    throw new LimitExceeded('The patch', `${MAX_OPERATIONS} operations`);
  }
  return operations.map((operation, index) => {
    try {
      return step(operation);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Refusal(
        error.kind,
        error.findings.map((finding) => ({
          ...finding,
          message: `Patch operation at index ${index}: ${finding.message}`,
        })),
      );
    }
  });
}
