import { asString, objectsIn, type Json, type JsonObject } from '../../../../fhir/json.js';
import type { ElementNode } from '../../element-node.js';

export const textOf = (node: ElementNode | undefined, name: string): string | undefined =>
  asString(node?.object?.[name]);

export const childOf = (node: ElementNode, name: string): ElementNode | undefined =>
  node.children.find((child) => child.name === name);

const valueOf = (extension: JsonObject): Json | undefined =>
  Object.entries(extension).find(([key]) => key.startsWith('value'))?.[1];

/** The values of a node's extensions with this url. */
export const extensionValues = (node: ElementNode, url: string): Json[] =>
  objectsIn(node.object?.extension)
    .filter((extension) => extension.url === url)
    .map(valueOf)
    .filter((value) => value !== undefined);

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

/** Makes something for an object when it is first asked for, and keeps it as long as the object. */
export function oncePer<Key extends object, T>(make: (key: Key) => T): (key: Key) => T {
  const made = new WeakMap<Key, T>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as T;
  };
}
