import { asString } from '../../../../fhir/json.js';
import type { ElementNode } from '../../element-node.js';

export const textOf = (node: ElementNode | undefined, name: string): string | undefined =>
  asString(node?.object?.[name]);

export const childOf = (node: ElementNode, name: string): ElementNode | undefined =>
  node.children.find((child) => child.name === name);

/** The nodes whose key an earlier one has too. A node without a key repeats nothing. */
export function repeatsAmong(
  nodes: Iterable<ElementNode>,
  keyOf: (node: ElementNode) => string | undefined,
): [node: ElementNode, key: string][] {
  const seen = new Set<string>();
  const repeats: [ElementNode, string][] = [];
  for (const node of nodes) {
    const key = keyOf(node);
    if (key === undefined) continue;
    if (seen.has(key)) repeats.push([node, key]);
    seen.add(key);
  }
  return repeats;
}
