import { messageOf } from '../../../fhir/errors.js';
import { asObject, objectsIn, type JsonObject } from '../../../fhir/json.js';
import { elementValue } from '../data/fhir-model.js';
import { EvaluationError } from '../evaluation-error.js';
import { typedInterval } from '../logic/operators/intervals.js';
import { resultTypeOf, typeAt } from '../program/elm.js';
import type { Target } from '../program/linked-program.js';
import { shortText } from '../values/text.js';
import { fitsType } from '../values/type-tests.js';
import { ANY, isSystem, typeText, type CqlType } from '../values/types.js';
import { boundsOf, Code, Concept, DateTime, Interval, Tuple, type Value } from '../values/value.js';
import { contentOf, entriesByName, readEntry } from './parameter-reader.js';

/** What CQL would convert by itself, or FHIR cannot say exactly. */
function adapted(value: Value, type: CqlType): Value {
  if (value instanceof DateTime && isSystem(type, 'Date')) return value.getDate();
  if (value instanceof Code && isSystem(type, 'Concept'))
    return new Concept([value], value.display);
  if (typeof value === 'string' && isSystem(type, 'Long') && /^-?\d{1,15}$/.test(value)) {
    return Number(value);
  }
  if (!(value instanceof Interval) || type.kind !== 'interval') return value;
  const [low, high] = boundsOf(value).map((bound) => adapted(bound, type.of));
  return typedInterval(new Interval(low, high, true, true), type.of);
}

/** Undefined if the entry is not of the type. */
function readOne(entry: JsonObject, type: CqlType): Value | undefined {
  if (type.kind === 'choice') {
    return type.of.map((choice) => readOne(entry, choice)).find((value) => value !== undefined);
  }
  if (type.kind === 'list' && entry.part) return readAll(objectsIn(entry.part), type);
  if (type.kind === 'tuple' && entry.part) {
    const elements = new Map<string, Value>([...type.of.keys()].map((name) => [name, null]));
    for (const [name, parts] of entriesByName(entry.part)) {
      const declared = type.of.get(name);
      const value = declared && readAll(parts, declared);
      if (value === undefined) return undefined;
      elements.set(name, value);
    }
    return new Tuple(elements);
  }
  const content = contentOf(entry);
  const value =
    content && typeText(type).startsWith('FHIR.')
      ? elementValue(asObject(content.json) ?? { value: content.json }, content.type)
      : adapted(readEntry(entry), content?.type === 'date' && type === ANY ? DATE : type);
  return fitsType(value, type) ? value : undefined;
}

const DATE: CqlType = { kind: 'named', name: 'System.Date' };

function readAll(entries: JsonObject[], type: CqlType): Value | undefined {
  const [first = {}] = entries;
  if (type.kind !== 'list') return entries.length === 1 ? readOne(first, type) : undefined;
  const hasNoValue = !contentOf(first) && !first.part && !first.resource;
  // The one entry stands for null or for the empty list.
  if (entries.length === 1 && hasNoValue && readEntry(first) !== '') return readOne(first, type);
  const items = entries.map((entry) => readOne(entry, type.of));
  return items.every((item) => item !== undefined) ? items : undefined;
}

/**
 * A parameter's value, by its declared type. An entry applies to every library that declares its
 * name, unless it is written `Library.Name`. Undefined if no entry applies.
 */
export function inputFor(
  { library, definition }: Target,
  given: ReadonlyMap<string, JsonObject[]>,
): Value | undefined {
  const entries = given.get(`${library.name}.${definition.name}`) ?? given.get(definition.name);
  if (entries === undefined) return undefined;
  const declared = typeAt(definition, 'parameter');
  const type = declared === ANY ? resultTypeOf(definition) : declared;
  const subject = `The parameter "${definition.name}" of ${library.name}`;
  let found: string;
  try {
    const value = readAll(entries, type);
    if (value !== undefined) return value;
    found = entries.map((entry) => shortText(readEntry(entry))).join(', ');
  } catch (error) {
    throw new EvaluationError(`${subject} cannot be read: ${messageOf(error)}`);
  }
  throw new EvaluationError(`${subject} takes ${typeText(type)}, and was given ${found}.`);
}
