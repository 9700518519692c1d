import type { Severity } from '../../../fhir/finding.js';

export interface Invariant {
  key: string;
  severity: Severity;
  human: string;
  expression: string;
  /** From a profile in the repository, so it may only run in the sandbox. */
  userSupplied?: boolean;
  /** A snapshot's copy of one of HL7's. */
  isCopied?: boolean;
}

/** Whether an invariant holds, or why that could not be told. */
export type InvariantResult = boolean | { failure: string };
