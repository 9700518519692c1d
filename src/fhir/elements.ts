import { definitionsOf } from './definitions.js';
import { isObject, isResource, type Json, type Resource } from './json.js';
import type { FhirRelease } from './release.js';

/** One value in a resource, with the type that HL7's definitions give it. */
export interface Element {
  value: Json;
  /** A primitive, a data type, a resource type, or the path of a backbone element. */
  type: string;
  /** Without the type that a choice adds. */
  name: string;
  parent?: Element;
  /** The JSON key, and the place in its list. */
  key: string;
  index?: number | undefined;
}

/** Such as `Library.relatedArtifact[2].resource`. */
export function pathOf({ parent, key, index }: Element): string {
  const step = key.replace(/^_/, '') + (index === undefined ? '' : `[${index}]`);
  return parent === undefined ? step : `${pathOf(parent)}.${step}`;
}

/** The element, then each that it is inside of, up to the resource. */
export function lineageOf(element: Element): Element[] {
  const lineage = [];
  for (let at: Element | undefined = element; at; at = at.parent) lineage.push(at);
  return lineage;
}

/**
 * Visits every element, those of contained resources and of primitives' extensions too. The order
 * is the definitions', so the order of the JSON's keys does not matter. Of the primitives, it
 * visits only `primitiveTypes`, if they are given.
 */
export function visitElements(
  resource: Resource,
  fhir: FhirRelease,
  visit: (element: Element) => void,
  primitiveTypes?: ReadonlySet<string>,
): void {
  const definitions = definitionsOf(fhir);

  function enter(
    parent: Element,
    key: string,
    name: string,
    declared: string,
    value: Json,
    index?: number,
  ) {
    const isNested = definitions.holdsResource(declared);
    const type = isNested && isResource(value) ? value.resourceType : declared;
    if (value === null || (isNested && !definitions.isResourceType(type))) return;
    descend({ value, type, name, parent, key, index });
  }

  function enterAll(parent: Element, key: string, name: string, declared: string, found?: Json) {
    if (Array.isArray(found))
      found.forEach((value, index) => enter(parent, key, name, declared, value, index));
    else if (found !== undefined) enter(parent, key, name, declared, found);
  }

  function descend(element: Element): void {
    visit(element);
    const { value } = element;
    if (!isObject(value) || definitions.isPrimitive(element.type)) return;
    const keys = Object.keys(value);
    const hasExtras = keys.some((key) => key.startsWith('_'));
    for (const member of definitions.structureOf(element.type).members.values()) {
      const { name, type, extrasName } = member;
      const isWanted = !member.isPrimitive || (primitiveTypes?.has(type) ?? true);
      if (isWanted && keys.includes(name))
        enterAll(element, name, member.element.name, type, value[name]);
      if (hasExtras)
        enterAll(element, extrasName, member.element.name, 'Element', value[extrasName]);
    }
  }

  const { resourceType } = resource;
  descend({ value: resource, type: resourceType, name: resourceType, key: resourceType });
}
