// The types and fields of FHIR's GraphQL, from HL7's definitions. The planner checks a query
// against them, and introspection describes them.
import { searchParametersOf } from '../../../core/search/parameters.js';
import { capitalized, definitionsOf } from '../../../fhir/definitions.js';
import { perRelease } from '../../../fhir/per-release.js';
import type { FhirRelease } from '../../../fhir/release.js';

export const QUERY = 'Query';
export const ANY_RESOURCE = 'Resource';
/** What `_library` holds beside a canonical: an Element that can also be followed. */
export const CANONICAL_ELEMENT = 'CanonicalElement';

export type ArgumentKind = 'id' | 'type' | 'text' | 'count' | 'flag' | 'filter' | 'criterion';

export interface Field {
  name: string;
  /** A primitive, a FHIR type, the path of a backbone element, or one of this API's own. */
  type: string;
  list?: true | undefined;
  description?: string | undefined;
  /** Where its values come from. A `part` is held by a connection or an edge. */
  source: 'element' | 'part' | 'typename' | 'introspection' | 'reference' | 'read' | 'search';
  /** For a search: the resource type that it finds, and whether it starts from a resource. */
  finds?: string;
  reverse?: boolean;
}

export const connectionOf = (type: string): string => `${type}#Connection`;
export const edgeOf = (type: string): string => `${type}#Edge`;

/** `LibraryParameter` for `Library.parameter`. */
export function graphqlNameOf(fhir: FhirRelease, type: string): string {
  const name = type.split(/[.#]/).map(capitalized).join('');
  if (!/[.#]/.test(type)) return type;
  return definitionsOf(fhir).isType(name) ? `${name}Element` : name;
}

/** A name in GraphQL has no hyphen. */
export const argumentNameOf = (code: string): string => code.replaceAll('-', '_');

const FOLLOW: Field = {
  name: 'resource',
  type: ANY_RESOURCE,
  source: 'reference',
  description: 'The resource that it refers to.',
};

const part = (name: string, type: string, list?: true): Field => ({
  name,
  type,
  list,
  source: 'part',
});

function elementFieldsOf(fhir: FhirRelease, owner: string): Field[] {
  const definitions = definitionsOf(fhir);
  return [...definitions.structureOf(owner).members.values()].flatMap(({ name, type, element }) => {
    const field: Field = {
      name,
      type: definitions.holdsResource(type) ? ANY_RESOURCE : type,
      list: element.list,
      description: element.short,
      source: 'element',
    };
    if (definitions.memberForKey(owner, `_${name}`) === undefined) return field;
    const extended = type === 'canonical' ? CANONICAL_ELEMENT : 'Element';
    return [field, { ...field, name: `_${name}`, type: extended, description: undefined }];
  });
}

function ownFieldsOf(fhir: FhirRelease, type: string): Field[] {
  const definitions = definitionsOf(fhir);
  const [found = '', role] = type.split('#');
  if (role === 'Edge')
    return [part('mode', 'code'), part('score', 'decimal'), part('resource', found)];
  if (role === 'Connection') {
    return [
      ...['count', 'offset', 'pagesize'].map((name) => part(name, 'integer')),
      ...['first', 'previous', 'next', 'last'].map((name) => part(name, 'string')),
      part('edges', edgeOf(found), true),
    ];
  }
  if (type === QUERY)
    return definitions.resourceTypes.map((name) => ({ name, type: name, source: 'read' }));
  if (type === CANONICAL_ELEMENT) return [...elementFieldsOf(fhir, 'Element'), FOLLOW];
  const elements = elementFieldsOf(fhir, type);
  if (type === 'Reference') return [...elements, FOLLOW];
  return definitions.holdsResource(type)
    ? [{ name: 'resourceType', type: 'code', source: 'element' }, ...elements]
    : elements;
}

const knownFields = perRelease(() => new Map<string, ReadonlyMap<string, Field>>());

/** Without the searches, which every resource type has for every other. */
export function fieldsOf(fhir: FhirRelease, type: string): ReadonlyMap<string, Field> {
  const known = knownFields(fhir);
  const fields = known.get(type) ?? new Map(ownFieldsOf(fhir, type).map((it) => [it.name, it]));
  known.set(type, fields);
  return fields;
}

/** `LibraryList` and `LibraryConnection`, as fields of the root or of a resource. */
export function searchFieldsOf(owner: string, finds: string): Field[] {
  const search = { source: 'search', finds, reverse: owner !== QUERY } as const;
  return [
    { ...search, name: `${finds}List`, type: finds, list: true },
    { ...search, name: `${finds}Connection`, type: connectionOf(finds) },
  ];
}

export function fieldOf(fhir: FhirRelease, owner: string, name: string): Field | undefined {
  if (name === '__typename') return { name, type: 'string', source: 'typename' };
  const own = fieldsOf(fhir, owner).get(name);
  if (own !== undefined) return own;
  const definitions = definitionsOf(fhir);
  const finds = name.replace(/(List|Connection)$/, '');
  const canSearch =
    (owner === QUERY || definitions.isResourceType(owner)) && definitions.isResourceType(finds);
  return canSearch ? searchFieldsOf(owner, finds).find((field) => field.name === name) : undefined;
}

const NARROWING = { fhirpath: 'text', _offset: 'count', _count: 'count' } as const;

export function argumentsOf(fhir: FhirRelease, field: Field): Record<string, ArgumentKind> {
  const definitions = definitionsOf(fhir);
  const all = (kind: ArgumentKind, names: string[]) =>
    Object.fromEntries(names.map((name) => [name, kind]));
  if (field.source === 'read') return { id: 'id' };
  if (field.source === 'reference') return { optional: 'flag', type: 'type' };
  if (field.finds !== undefined) {
    const codes = [...searchParametersOf(fhir).of(field.finds).keys()];
    return {
      ...all('criterion', codes.map(argumentNameOf)),
      ...all('text', field.reverse ? ['_reference'] : field.list ? [] : ['cursor', '_cursor']),
      ...NARROWING,
      _sort: 'text',
      _search: 'text',
    };
  }
  if (field.source !== 'element' || definitions.isPrimitive(field.type)) return {};
  const primitives = [...fieldsOf(fhir, field.type).values()].filter(({ type }) =>
    definitions.isPrimitive(type),
  );
  return {
    ...all(
      'filter',
      primitives.map(({ name }) => name),
    ),
    ...NARROWING,
  };
}
