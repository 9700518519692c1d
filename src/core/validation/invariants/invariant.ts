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
  /** It is on an element that holds a resource, so `%resource` is the resource around that one. */
  isOfHolder?: boolean;
  /** Answers for `memberOf()`, by `membershipKey`. */
  memberships?: Record<string, boolean>;
}

/** What `memberOf()` was asked. */
export interface MembershipQuestion {
  valueSet: string;
  value: unknown;
}

export const membershipKey = ({ valueSet, value }: MembershipQuestion): string =>
  JSON.stringify([valueSet, value]);

/** Whether an invariant holds, or why that could not be told. */
export type InvariantResult = boolean | { failure: string; questions?: MembershipQuestion[] };
