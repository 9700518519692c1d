import type { Definitions } from '../../../fhir/definitions.js';
import { isObject, isResource, type Json, type Resource } from '../../../fhir/json.js';

/** `reference` is a Reference; `uri` is any other place that FHIR has a transaction look at. */
export type LinkKind = 'reference' | 'uri';

const URI_TYPES = new Set(['uri', 'url', 'oid', 'uuid']);
// These uris name a thing, as a canonical does, and do not point at a stored resource.
const NAMING_ELEMENTS = /^(\w+\.url|.*\.system)$/;

/** A copy with each link put through `rewrite`. A canonical is never one. */
export function rewriteLinks(
  resource: Resource,
  definitions: Definitions,
  rewrite: (link: string, kind: LinkKind) => string,
): Resource {
  function visit(value: Json | undefined, type: string, element: string): Json | undefined {
    if (Array.isArray(value)) return value.map((item) => visit(item, type, element) ?? null);
    if (typeof value === 'string') {
      if (element === 'Reference.reference') return rewrite(value, 'reference');
      if (type === 'xhtml')
        return value.replace(/(?<=\s(?:href|src)=["'])[^"'<>]+/g, (link) => rewrite(link, 'uri'));
      const isLink =
        URI_TYPES.has(type) && (element === 'Attachment.url' || !NAMING_ELEMENTS.test(element));
      return isLink ? rewrite(value, 'uri') : value;
    }
    if (!isObject(value) || definitions.isPrimitive(type)) return value;
    const owner = type === 'Resource' && isResource(value) ? value.resourceType : type;
    // The links in a stored Bundle are to its own entries. What is no resource is refused later.
    if (owner === 'Bundle' || (type === 'Resource' && !definitions.isResourceType(owner)))
      return value;
    const { members } = definitions.structureOf(owner);
    const copy = { ...value };
    for (const key of Object.keys(value)) {
      const memberType = key.startsWith('_') ? 'Element' : members.get(key)?.type;
      if (memberType !== undefined) copy[key] = visit(value[key], memberType, `${owner}.${key}`);
    }
    return copy;
  }
  return visit(resource, 'Resource', '') as Resource;
}
