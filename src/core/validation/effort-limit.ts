import type { ElementNode } from './element-node.js';

// In FHIRPath steps and the items that they yield.
const FOR_A_RESOURCE = 3_000_000;
const FOR_EACH_CHILD = 500;
const FOR_EACH_EVALUATION = 500;

const remaining = new WeakMap<ElementNode, { steps: number }>();

/**
 * A few of HL7's invariants compare every element with every other, which on a huge resource would
 * hold the main thread for minutes. The function returned counts steps, and throws at the limit.
 */
export function effortLimitFor({ resource }: ElementNode): (steps: number) => void {
  const left = remaining.get(resource) ?? {
    steps: FOR_A_RESOURCE + FOR_EACH_CHILD * resource.children.length,
  };
  remaining.set(resource, left);
  left.steps = Math.max(left.steps, 0) + FOR_EACH_EVALUATION;
  return (steps) => {
    if ((left.steps -= steps) < 0) throw new Error('it takes too long on a resource of this size');
  };
}
