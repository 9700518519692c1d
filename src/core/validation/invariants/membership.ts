import type { Conformance } from '../definitions/conformance.js';
import type { ElementNode } from '../element-node.js';
import { shortened } from '../finding-collector.js';
import { holdsValue } from '../terminology/bindings.js';
import { membershipKey, type Invariant, type InvariantResult } from './invariant.js';

/**
 * Evaluates an invariant whose `memberOf()` may name stored value sets. The worker holds none, so
 * it sends its questions back, and is asked again with the answers.
 */
export function evaluateWithValueSets(
  node: ElementNode,
  invariant: Invariant,
  conformance: Conformance,
): InvariantResult {
  let result = conformance.evaluate(node, invariant);
  const memberships: Record<string, boolean> = {};
  while (typeof result === 'object' && result.questions !== undefined) {
    conformance.spend(10 * result.questions.length);
    for (const question of result.questions) {
      const { valueSet, value } = question;
      const isMember = holdsValue(conformance.codesOf({ valueSet, userSupplied: true }), value);
      if (isMember === undefined) {
        return { failure: `${shortened(valueSet, 200)} cannot be expanded here` };
      }
      memberships[membershipKey(question)] = isMember;
    }
    result = conformance.evaluate(node, { ...invariant, memberships: { ...memberships } });
  }
  return result;
}
