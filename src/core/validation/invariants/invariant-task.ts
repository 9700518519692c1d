// Runs in the sandbox's worker.
import { definitionsOf } from '../../../fhir/definitions.js';
import type { Resource } from '../../../fhir/json.js';
import { FHIR_RELEASES, type FhirRelease } from '../../../fhir/release.js';
import { ElementNode } from '../element-node.js';
import { compileTest } from './fhirpath.js';
import {
  membershipKey,
  type Invariant,
  type InvariantResult,
  type MembershipQuestion,
} from './invariant.js';
import { Evaluator } from './invariants.js';

export interface InvariantBatch {
  resource: Resource;
  fhir: FhirRelease;
  questions: ({ path: string } & Pick<Invariant, 'expression' | 'isOfHolder' | 'memberships'>)[];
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
  return questions.map(({ path, expression, isOfHolder, memberships }) => {
    const node = path.split('.').slice(1).reduce(childAt, root);
    if (node === undefined) return { failure: `there is no ${path}` };
    const unanswered: MembershipQuestion[] = [];
    const isMember = (valueSet: string, item: unknown) => {
      const question = { valueSet, value: JSON.parse(JSON.stringify(item ?? null)) as unknown };
      const answer = memberships?.[membershipKey(question)];
      if (answer === undefined) unanswered.push(question);
      return answer ?? false;
    };
    const scope = isOfHolder ? node.parent : node;
    const result = evaluator.evaluate(node, expression, { scope, isMember });
    return unanswered.length > 0
      ? { failure: 'it needs value sets', questions: unanswered }
      : result;
  });
}
