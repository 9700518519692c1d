import type { ElementNode } from '../element-node.js';
import type { Invariant, InvariantResult } from '../invariants/invariant.js';
import type { Constraint } from '../profiles/constraint-tree.js';
import type { Profile } from '../profiles/profile.js';
import type { CodeSet } from '../../terminology/code-set.js';

/** What checking against a profile draws on: HL7's definitions alone, or the repository's too. */
export interface Conformance {
  /** The editions of a profile or an extension. Content may follow any one of them. */
  editionsOf(canonical: string): readonly Profile[];
  codesOf(binding: NonNullable<Constraint['binding']>): CodeSet;
  evaluate(node: ElementNode, invariant: Invariant): InvariantResult;
  /** Counts work, and throws `TooMuchWork` when it is out of proportion. */
  spend(steps: number): void;
}

export class TooMuchWork extends Error {}
