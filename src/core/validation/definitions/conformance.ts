import type { JsonObject } from '../../../fhir/json.js';
import type { ElementNode } from '../element-node.js';
import type { Invariant, InvariantResult } from '../invariants/invariant.js';
import type { Profile } from '../profiles/profile.js';
import type { CodeSet } from '../../terminology/code-set.js';
import type { TerminologyLookup } from '../../terminology/lookup.js';

/** What checking against a profile draws on: HL7's definitions alone, or the repository's too. */
export interface Conformance {
  /** The editions of a profile or an extension. Content may follow any one of them. */
  editionsOf(canonical: string): readonly Profile[];
  /** `container` is the resource in which `#id` is looked for. */
  codesOf(binding: { valueSet: string; userSupplied: boolean }, container?: JsonObject): CodeSet;
  /** A value set or a code system, as the resource under check would bind it. */
  terminology: TerminologyLookup;
  /** Where the content is used, if the request says so. */
  usageContexts?: readonly JsonObject[] | undefined;
  evaluate(node: ElementNode, invariant: Invariant): InvariantResult;
  /** Counts work, and throws `TooMuchWork` when it is out of proportion. */
  spend(steps: number): void;
}

export class TooMuchWork extends Error {}
