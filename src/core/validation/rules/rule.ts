import type { Resource } from '../../../fhir/json.js';
import type { ElementNode } from '../element-node.js';
import type { FindingCollector } from '../finding-collector.js';
import type { ExpressionQuestion } from '../invariants/expression-task.js';
import type { ProfileChecker } from '../profiles/profile-check.js';

export interface RuleContext {
  report: FindingCollector;
  /** Its `conformance` has the profiles and the terminology, and counts work. */
  checker: ProfileChecker;
  /** The stored resource that a canonical is bound to. The rule runs again once it is fetched. */
  stored: (type: string, canonical: string) => Resource | undefined;
  /** What is wrong with an author's FHIRPath. The rule runs again once the sandbox has read it. */
  fhirPathFault: (question: ExpressionQuestion) => string | undefined;
}

/** A rule that no StructureDefinition states. Its errors stop a release, and never a write. */
export type Rule = (node: ElementNode, context: RuleContext) => void;

/** Rules with the type that each applies to: a resource, a data type or a backbone element's path. */
export type RuleList = readonly (readonly [type: string, rule: Rule])[];

export type Rules = ReadonlyMap<string, readonly Rule[]>;
