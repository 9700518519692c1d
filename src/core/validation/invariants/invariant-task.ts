// Runs in the sandbox's worker.
import { definitionsOf } from '../../../fhir/definitions.js';
import type { Resource } from '../../../fhir/json.js';
import { FHIR_RELEASES, type FhirRelease } from '../../../fhir/release.js';
import { ElementNode } from '../element-node.js';
import { compileTest } from './fhirpath.js';
import type { InvariantResult } from './invariant.js';
import { Evaluator } from './invariants.js';

export interface InvariantBatch {
  resource: Resource;
  fhir: FhirRelease;
  questions: { path: string; expression: string }[];
}

// Loading a module is free, but what a task loads counts against the request's budget.
for (const fhir of FHIR_RELEASES) {
  definitionsOf(fhir);
  compileTest('id.exists()', 'Resource', fhir);
}

export function evaluateInvariants({
  resource,
  fhir,
  questions,
}: InvariantBatch): InvariantResult[] {
  const root = ElementNode.root(resource, definitionsOf(fhir));
  const steps = new Map<ElementNode, Map<string, ElementNode>>();
  const childAt = (parent: ElementNode | undefined, step: string) => {
    if (parent === undefined) return undefined;
    if (!steps.has(parent)) steps.set(parent, new Map(parent.children.map((it) => [it.step, it])));
    return steps.get(parent)?.get(step);
  };
  const evaluator = new Evaluator(compileTest);
  return questions.map(({ path, expression }) => {
    const node = path.split('.').slice(1).reduce(childAt, root);
    return node ? evaluator.evaluate(node, expression) : { failure: `there is no ${path}` };
  });
}
