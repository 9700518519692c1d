import { definitionsOf } from '../../../fhir/definitions.js';
import {
  asObject,
  asString,
  ExactNumber,
  isResource,
  objectsIn,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { folded } from '../../../fhir/text/folding.js';
import { dateRangeOf, UNBOUNDED, type Range } from '../date-range.js';
import {
  searchParametersOf,
  type SearchParameter,
  type SearchParameters,
  type ValueType,
} from '../parameters.js';
import { follow, type TypedValue } from './paths.js';

/** One searchable value of a resource. */
export interface IndexValue extends Partial<Range> {
  /** The parameter's code; with `:text` or `:identifier` for those modifiers; with `$0` for a component. */
  param: string;
  /** The components of one composite value share it. */
  item: number;
  /** A folded string, a code, a uri, or a reference without its version. */
  text?: string | undefined;
  /** A string as written, or a quantity's unit. */
  exact?: string | undefined;
  /** The system of a code, or the version that a canonical pins. */
  system?: string | undefined;
}

type Found = Omit<IndexValue, 'param' | 'item'> & { modifier?: string };
type Extractor = (value: TypedValue, parameters: SearchParameters) => Found[];

const NAME_PARTS = [
  'text',
  'family',
  'given',
  'prefix',
  'suffix',
  'line',
  'city',
  'district',
  'state',
  'postalCode',
  'country',
];

const stringValue = (text: unknown, modifier?: string): Found[] =>
  typeof text === 'string' ? [{ text: folded(text), exact: text, modifier }] : [];

const codeValue = (system: unknown, code: unknown, modifier?: string): Found[] =>
  system === undefined && code === undefined
    ? []
    : [{ system: asString(system), text: asString(code), modifier }];

const codingValues = ({ system, code, display }: JsonObject): Found[] => [
  ...codeValue(system, code),
  ...stringValue(display, 'text'),
];

const conceptValues = (concept: JsonObject): Found[] => [
  ...objectsIn(concept.coding).flatMap(codingValues),
  ...stringValue(concept.text, 'text'),
];

function numberOf(value: Json | undefined): number | undefined {
  const number =
    value instanceof ExactNumber || typeof value === 'string'
      ? Number(value instanceof ExactNumber ? value.text : value)
      : value;
  return typeof number === 'number' && !Number.isNaN(number)
    ? Math.max(-UNBOUNDED, Math.min(UNBOUNDED, number))
    : undefined;
}

function quantityValues({ value, type }: TypedValue): Found[] {
  const object = asObject(value) ?? { value };
  const ends = type === 'Range' ? [asObject(object.low), asObject(object.high)] : [object, object];
  const [low, high] = ends.map((end) => numberOf(end?.value));
  if ((low ?? high) === undefined) return [];
  const { system, code, unit, currency, comparator } = ends.find((end) => end !== undefined) ?? {};
  return [
    {
      low: low === undefined || comparator === '<' || comparator === '<=' ? -UNBOUNDED : low,
      high: high === undefined || comparator === '>' || comparator === '>=' ? UNBOUNDED : high,
      system: currency === undefined ? asString(system) : 'urn:iso:std:iso:4217',
      text: asString(code ?? currency),
      exact: asString(unit),
    },
  ];
}

function dateValues(value: Json | undefined): Range[] {
  if (typeof value === 'string') return [dateRangeOf(value) ?? []].flat();
  const { start, end, event, repeat } = asObject(value) ?? {};
  if (start !== undefined || end !== undefined) {
    return [
      { low: dateValues(start)[0]?.low ?? -UNBOUNDED, high: dateValues(end)[0]?.high ?? UNBOUNDED },
    ];
  }
  // Of a Timing, only the outer limits count.
  const parts = [
    ...(Array.isArray(event) ? event : []),
    ...objectsIn(asObject(repeat)?.boundsPeriod),
  ].flatMap(dateValues);
  return parts.length === 0
    ? []
    : [parts.reduce((a, b) => ({ low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) }))];
}

/** What a reference or a canonical is indexed and followed by. */
export function linkTargetOf(reference: string): { target: string; version: string | undefined } {
  const [, text = '', version] = /^([^|]*)(?:\|(.+))?/s.exec(reference) ?? [];
  return { target: text.replace(/\/_history\/[^/]*$/, ''), version };
}

function referenceValues(value: Json | undefined): Found[] {
  if (typeof value === 'string') {
    const { target, version } = linkTargetOf(value);
    return [{ text: target, system: version }];
  }
  if (isResource(value))
    return referenceValues(`${value.resourceType}/${asString(value.id) ?? ''}`);
  const { reference, identifier } = asObject(value) ?? {};
  const byIdentifier = objectsIn(identifier).flatMap(({ system, value: code }) =>
    codeValue(system, code, 'identifier'),
  );
  return [...(reference === undefined ? [] : referenceValues(reference)), ...byIdentifier];
}

const EXTRACTORS: Record<ValueType, Extractor> = {
  string: ({ value }) => {
    const object = asObject(value);
    return object === undefined
      ? stringValue(value)
      : NAME_PARTS.flatMap((part) => [object[part]].flat().flatMap((text) => stringValue(text)));
  },
  token: ({ value, type, element, system }, parameters) => {
    const beside = element.endsWith('.code') ? system : undefined;
    if (typeof value === 'string' || typeof value === 'boolean')
      return codeValue(parameters.codeSystemOf(element) ?? beside, String(value));
    const object = asObject(value) ?? {};
    if (type === 'Coding') return codingValues(object);
    if (type === 'ContactPoint') return codeValue(undefined, object.value);
    if (type === 'Identifier')
      return [
        ...codeValue(object.system, object.value),
        ...stringValue(asObject(object.type)?.text, 'text'),
      ];
    return conceptValues(asObject(object.concept) ?? object);
  },
  uri: ({ value }) => (typeof value === 'string' ? [{ text: value }] : []),
  date: ({ value }) => dateValues(value),
  number: quantityValues,
  quantity: quantityValues,
  reference: ({ value }) => referenceValues(value),
};

/** What a resource is found by: for all its type's parameters, or for just those given. */
export function indexValuesOf(
  resource: Resource,
  fhir: FhirRelease,
  only?: Iterable<SearchParameter>,
): IndexValue[] {
  const [definitions, parameters] = [definitionsOf(fhir), searchParametersOf(fhir)];
  const root = { value: resource, type: resource.resourceType, element: resource.resourceType };
  const values: IndexValue[] = [];
  const add = (type: ValueType, found: TypedValue[], param: string, item: number) => {
    for (const typed of found) {
      for (const { modifier, text, exact, system, low, high } of EXTRACTORS[type](
        typed,
        parameters,
      )) {
        if (modifier !== undefined && param.includes('$')) continue;
        const name = modifier === undefined ? param : `${param}:${modifier}`;
        values.push({ param: name, item, text, exact, system, low, high });
      }
    }
  };
  for (const { code, type, paths, components = [] } of only ??
    parameters.of(resource.resourceType).values()) {
    const found = follow(paths, root, definitions);
    if (type !== 'composite') add(type, found, code, 0);
    for (const [index, component] of components.entries()) {
      found.forEach((parent, item) =>
        add(component.type, follow(component.paths, parent, definitions), `${code}$${index}`, item),
      );
    }
  }
  return values;
}
