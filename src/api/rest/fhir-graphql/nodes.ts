import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { definitionsOf } from '../../../fhir/definitions.js';
import { asObject, asString, ExactNumber, isResource, type Json } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { ANY_RESOURCE, CANONICAL_ELEMENT, type Field } from './fields.js';

/** One value that a query has reached. It is null where it keeps a place in a list of primitives. */
export interface Node {
  value: Json;
  type: string;
  parent?: Node;
  /** The element of the parent that holds it. */
  name?: string;
  stored?: StoredResource;
  /** The canonical that a CanonicalElement stands beside. */
  canonical?: string | undefined;
  /** The fields of a connection or an edge that are no primitives. */
  parts?: Record<string, Node[]>;
}

export function textOf(value: Json | undefined): string | undefined {
  if (value instanceof ExactNumber) return value.text;
  return typeof value === 'object' || value === undefined ? undefined : String(value);
}

export function valuesAt({ value }: Node, name: string): Json[] {
  const held = asObject(value)?.[name];
  return held === undefined ? [] : Array.isArray(held) ? held : [held];
}

export function childrenOf(parent: Node, { name, type }: Pick<Field, 'name' | 'type'>): Node[] {
  return valuesAt(parent, name).map((value) => ({
    value,
    type: type === ANY_RESOURCE && isResource(value) ? value.resourceType : type,
    parent,
    name,
  }));
}

/** One for each canonical, whether or not it has extensions. `name` is such as `_library`. */
export function canonicalElementsOf(parent: Node, name: string): Node[] {
  const extended = valuesAt(parent, name);
  const canonicals = valuesAt(parent, name.slice(1));
  return Array.from({ length: Math.max(extended.length, canonicals.length) }, (_, index) => ({
    value: extended[index] ?? {},
    type: CANONICAL_ELEMENT,
    parent,
    name,
    canonical: asString(canonicals[index]),
  }));
}

/** The resources that a node is or lies in, the nearest first. */
export function resourcesAround(fhir: FhirRelease, node: Node): Node[] {
  const around = [];
  for (let at: Node | undefined = node; at; at = at.parent)
    if (definitionsOf(fhir).isResourceType(at.type)) around.push(at);
  return around;
}

/** The resource whose `contained` a `#id` looks in. */
export const containerOf = (fhir: FhirRelease, node: Node): Node | undefined =>
  resourcesAround(fhir, node).find(({ name }) => name !== 'contained');
