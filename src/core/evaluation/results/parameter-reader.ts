// The entries of a Parameters resource as CQL values.
import { definitionsOf } from '../../../fhir/definitions.js';
import { quoted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import {
  asObject,
  asString,
  isResource,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../fhir/json.js';
import { elementValue, resourceValue } from '../data/fhir-model.js';
import { EvaluationError } from '../evaluation-error.js';
import { boundaryOf, parseDateTime, parseTime } from '../values/time.js';
import {
  Code,
  Concept,
  Interval,
  Quantity,
  Ratio,
  Tuple,
  type DateTime,
  type Value,
} from '../values/value.js';
import { CQL_TYPE, ELEMENT, EMPTY_LIST, EMPTY_TUPLE } from './parameter-writer.js';

const extensionOf = (holder: Json | undefined, url: string) =>
  objectsIn(asObject(holder)?.extension).find((it) => it.url === url);

export const entriesByName = (entries: Json | undefined): Map<string, JsonObject[]> =>
  groupedBy(objectsIn(entries), ({ name }) => asString(name) ?? '');

export function readTime(json: Json | undefined, parse = parseDateTime): DateTime {
  const text = asString(json) ?? '';
  const time = parse(text);
  if (time === undefined) throw new EvaluationError(`${quoted(text)} is not a valid date or time.`);
  return time;
}

/** A date in a Period means all of that day, so an end date lasts until 23:59:59.999. */
export function readPeriod({ start, end }: JsonObject): Interval {
  const bound = (json: Json | undefined, side: 'low' | 'high') => {
    if (json === undefined) return null;
    const time = readTime(json);
    return time.hour === null ? boundaryOf(time, side) : time;
  };
  return new Interval(bound(start, 'low'), bound(end, 'high'), true, true);
}

const readCode = ({ code, system, version, display }: JsonObject): Code =>
  new Code(asString(code) as string, asString(system), asString(version), asString(display));

/** Undefined if CQL has no such Quantity, as with a comparator or a unit that is not UCUM's. */
function readQuantity(json: Json | undefined): Quantity | undefined {
  const { value, code, unit, comparator } = asObject(json) ?? {};
  try {
    return comparator === undefined ? new Quantity(value, code ?? unit ?? '1') : undefined;
  } catch {
    return undefined;
  }
}

function readRange({ low, high }: JsonObject): Interval | undefined {
  const bounds = [low, high].map((bound) => {
    const { value = null, code, unit } = asObject(bound) ?? {};
    return (code ?? unit) === undefined ? value : readQuantity(bound);
  });
  return bounds.includes(undefined) ? undefined : new Interval(bounds[0], bounds[1], true, true);
}

function readComplex(json: JsonObject, type: string): Value | undefined {
  switch (type) {
    case 'Coding':
      return readCode(json);
    case 'CodeableConcept':
      return new Concept(objectsIn(json.coding).map(readCode), asString(json.text));
    case 'Period':
      return readPeriod(json);
    case 'Range':
      return readRange(json);
    case 'Ratio': {
      const [above, below] = [readQuantity(json.numerator), readQuantity(json.denominator)];
      return above && below && new Ratio(above, below);
    }
    default:
      return /^(Quantity|Age|Count|Distance|Duration)$/.test(type) ? readQuantity(json) : undefined;
  }
}

/** The entry's `value[x]`, if it has one, with its FHIR type. */
export function contentOf(entry: JsonObject): { json: Json; type: string } | undefined {
  const key = Object.keys(entry).find((name) => name.startsWith('value'));
  if (key === undefined) return undefined;
  const member = definitionsOf('r4').memberForKey('Parameters.parameter', key);
  if (member === undefined && key !== 'valueInteger64') {
    throw new EvaluationError(`A parameter has no element ${quoted(key)}.`);
  }
  return { json: entry[key] ?? null, type: member?.type ?? 'integer64' };
}

function readValueless(entry: JsonObject): Value {
  const notes = Object.keys(entry).flatMap((key) => (key.startsWith('_') ? [entry[key]] : []));
  const has = (url: string) => [entry, ...notes].some((it) => extensionOf(it, url)?.valueBoolean);
  if (has(EMPTY_LIST)) return [];
  if (has(EMPTY_TUPLE)) return new Tuple(new Map());
  return extensionOf(entry._valueString, CQL_TYPE) ? '' : null;
}

function readParts(parts: Json): Value {
  const named = entriesByName(parts);
  if (named.size === 1 && named.has(ELEMENT)) return objectsIn(parts).map(readEntry);
  return new Tuple(new Map([...named].map(([name, entries]) => [name, readEntries(entries)])));
}

/** As a System value where CQL has one, whatever the exact FHIR type. A date is read as a DateTime. */
export function readEntry(entry: JsonObject): Value {
  if (isResource(entry.resource)) {
    const { resourceType } = entry.resource;
    if (definitionsOf('r4').isResourceType(resourceType)) return resourceValue(entry.resource);
    throw new EvaluationError(`${quoted(resourceType)} is not a resource type of FHIR R4.`);
  }
  if (entry.part !== undefined) return readParts(entry.part);
  const { json, type } = contentOf(entry) ?? {};
  if (json == null || type === undefined) return readValueless(entry);
  if (typeof json === 'object') {
    const object = asObject(json) ?? {};
    return readComplex(object, type) ?? elementValue(object, type);
  }
  if (type === 'integer64' || extensionOf(entry, CQL_TYPE)?.valueString === 'System.Long') {
    return Number(json);
  }
  if (type === 'time') return readTime(json, parseTime);
  return /^(date|dateTime|instant)$/.test(type) ? readTime(json) : json;
}

/** Entries of one name. Parameters cannot tell one value from a list of one. */
export const readEntries = (entries: JsonObject[]): Value =>
  entries.length === 1 ? readEntry(entries[0] ?? {}) : entries.map(readEntry);
