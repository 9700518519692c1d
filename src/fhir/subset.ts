import { definitionsOf, type Definitions, type Member } from './definitions.js';
import {
  asObject,
  isObject,
  isResource,
  listOrNothing,
  objectsIn,
  RawJson,
  type Json,
  type JsonObject,
  type Resource,
} from './json.js';
import { parseStored } from './stored-json.js';
import type { FhirRelease } from './release.js';

export interface Subset {
  summary?: 'true' | 'text' | 'data' | 'false';
  /** Top-level elements: `name`, `Library.name`, or a choice as `subject` or `subjectReference`. */
  elements?: string[];
}

const SUBSETTED = {
  system: 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue',
  code: 'SUBSETTED',
};

/** Without these a resource would be invalid, or could mean something else. */
const isEssential = ({ element }: Member): boolean =>
  element.required === true || element.modifier === true;

/** The tag warns a client not to write the resource back. */
export function asSubset(resource: Resource): Resource {
  const { resourceType, id, meta, ...rest } = resource;
  const tags = objectsIn(asObject(meta)?.tag);
  if (tags.some(({ system, code }) => system === SUBSETTED.system && code === SUBSETTED.code)) {
    return resource;
  }
  return {
    resourceType,
    ...(id !== undefined && { id }),
    meta: { ...asObject(meta), tag: [...tags, { ...SUBSETTED }] },
    ...rest,
  };
}

function withMembers(
  resource: Resource,
  definitions: Definitions,
  isWanted: (member: Member) => boolean,
): Resource {
  const { resourceType } = resource;
  const entries = Object.entries(resource).filter(([key]) => {
    const member = definitions.memberForKey(resourceType, key);
    return member && (isEssential(member) || isWanted(member));
  });
  return { resourceType, ...Object.fromEntries(entries) };
}

function summarizedMembers(object: JsonObject, type: string, definitions: Definitions): JsonObject {
  const summary: JsonObject = {};
  for (const [key, value] of Object.entries(object)) {
    const member = definitions.memberForKey(type, key);
    if (value === undefined || !member || !(member.element.summary ?? isEssential(member)))
      continue;
    const kept = summarized(value, member.type, definitions);
    // A mandatory element with no summary of its own comes whole.
    if (kept !== undefined || member.element.required) summary[key] = kept ?? value;
  }
  return summary;
}

/** Data types have summaries too: an Attachment's leaves out the data. */
function summarized(value: Json, type: string, definitions: Definitions): Json | undefined {
  // An extension that is kept means nothing without its value.
  if (definitions.isPrimitive(type) || type === 'Extension') return value;
  if (value instanceof RawJson) return summarized(parseStored(value.bytes), type, definitions);
  if (Array.isArray(value)) {
    const items = value.map((item) => summarized(item, type, definitions));
    return listOrNothing(items.filter((item) => item !== undefined));
  }
  if (definitions.holdsResource(type)) {
    return isResource(value) && definitions.isResourceType(value.resourceType)
      ? asSubset(summaryOf(value, definitions))
      : value;
  }
  const summary = isObject(value) ? summarizedMembers(value, type, definitions) : {};
  return Object.keys(summary).length > 0 ? summary : undefined;
}

function summaryOf(resource: Resource, definitions: Definitions): Resource {
  const { resourceType } = resource;
  return { resourceType, ...summarizedMembers(resource, resourceType, definitions) };
}

/** `content` of `Library.content.title`: an element comes whole or not at all. */
function topLevelName(element: string, type: string): string {
  const [first = '', second = ''] = element.trim().replace('[x]', '').split('.');
  return first === type ? second : first;
}

/** What `_summary` and `_elements` ask for. Given both, an element must pass both. */
export function subsetOf(
  resource: Resource,
  fhir: FhirRelease,
  { summary = 'false', elements = [] }: Subset,
): Resource {
  if (summary === 'false' && elements.length === 0) return resource;
  const definitions = definitionsOf(fhir);
  const names = new Set(elements.map((element) => topLevelName(element, resource.resourceType)));
  const subset = withMembers(resource, definitions, ({ name, type, element }) => {
    if (name === 'id' || name === 'meta') return true;
    const isNarrative = type === 'Narrative';
    if (summary === (isNarrative ? 'data' : 'text')) return false;
    return names.size === 0 || names.has(name) || names.has(element.name);
  });
  return asSubset(summary === 'true' ? summaryOf(subset, definitions) : subset);
}
