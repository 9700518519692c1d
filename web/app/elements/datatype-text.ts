// FHIR's data types as a person would say them. Any value may be malformed.
import {
  asObject,
  asString,
  isObject,
  objectsIn,
  stringifyJson,
  type Json,
  type JsonObject,
} from '../../../src/fhir/json';
import { spanInWords } from '../test-cases/timeline/fhir-time';
import { inWords } from '../ui/format-text';

type Value = Json | undefined;

/** An Encounter's class often comes with no display. */
const ENCOUNTER_CLASSES = new Map([
  ['AMB', 'ambulatory'],
  ['EMER', 'emergency'],
  ['IMP', 'inpatient'],
]);
const TIME_UNITS = new Map(
  Object.entries({
    s: 'second',
    min: 'minute',
    h: 'hour',
    d: 'day',
    wk: 'week',
    mo: 'month',
    a: 'year',
  }),
);

export function primitiveInWords(value: Value): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (value == null) return '';
  return typeof value === 'string' ? value : stringifyJson(value);
}

const joined = (separator: string, ...parts: Value[]): string =>
  parts.flat().map(primitiveInWords).filter(Boolean).join(separator);

function displayOf({ system, code, display }: JsonObject): string | undefined {
  // Guides give this jurisdiction, the UN's code for the world, without a display.
  if (code === '001' && asString(system)?.includes('/m49/')) return asString(display) ?? 'World';
  const isClass = asString(system)?.endsWith('/v3-ActCode');
  return asString(display) ?? (isClass ? ENCOUNTER_CLASSES.get(asString(code) ?? '') : undefined);
}

const codingInWords = (coding: JsonObject) => displayOf(coding) ?? primitiveInWords(coding.code);

export function conceptInWords(concept: Value): string {
  const { coding, text } = asObject(concept) ?? {};
  const codings = objectsIn(coding);
  const displays = [...new Set(codings.flatMap((it) => displayOf(it) ?? []))];
  return displays.join(' / ') || (asString(text) ?? joined(' / ', ...codings.map((it) => it.code)));
}

function timeUnitOf(code: Value, amount: Value): string | undefined {
  const unit = TIME_UNITS.get(asString(code) ?? '');
  return unit && (amount === 1 ? unit : `${unit}s`);
}

function quantityInWords(quantity: Value): string {
  const { comparator, value, unit, code } = asObject(quantity) ?? {};
  const isSpelledOut = unit !== undefined && unit !== code;
  return joined(
    ' ',
    comparator,
    value,
    (isSpelledOut ? unit : timeUnitOf(code, value)) ?? unit ?? code,
  );
}

function rangeInWords({ low, high }: JsonObject): string {
  const [from, to] = [low, high].map(quantityInWords);
  if (from && to) return `${from} to ${to}`;
  return from ? `at least ${from}` : to ? `at most ${to}` : '';
}

const periodInWords = ({ start, end }: JsonObject) =>
  spanInWords({ start: asString(start), end: asString(end) });

/** Such as "2 to 3 times every day, for 30 minutes each, 6 times in all". */
function repeatInWords(repeat: JsonObject): string {
  const { duration, durationMax, durationUnit, count, countMax } = repeat;
  const unit = timeUnitOf(durationUnit, durationMax ?? duration) ?? durationUnit;
  const [length, total] = [joined(' to ', duration, durationMax), joined(' to ', count, countMax)];
  return joined(
    ', ',
    frequencyInWords(repeat),
    length && joined(' ', 'for', length, unit, 'each'),
    total === '1' ? 'only once' : total && `${total} times in all`,
  );
}

function frequencyInWords({ frequency, frequencyMax, period, periodMax, periodUnit }: JsonObject) {
  const count = joined(' to ', frequency, frequencyMax);
  const times = count === '1' ? 'once' : count && `${count} times`;
  const length = joined(' to ', period, periodMax);
  const unit = timeUnitOf(periodUnit, periodMax ?? period) ?? periodUnit;
  return joined(' ', times, length && 'every', length === '1' ? '' : length, unit);
}

function triggerInWords({ type, name }: JsonObject): string {
  const kind = asString(type) ?? '';
  if (kind === 'named-event')
    return joined(' ', 'The event', name && `“${primitiveInWords(name)}”`);
  return joined(': ', kind === 'periodic' ? 'On a schedule' : inWords(kind), name);
}

/** The elements that the words tell, and the words. */
type Reading = [told: string, read: (value: JsonObject) => string];

const QUANTITY: Reading = ['comparator value unit system code', quantityInWords];

const READINGS = new Map(
  Object.entries<Reading>({
    Coding: ['system version code display userSelected', codingInWords],
    CodeableConcept: ['coding text', conceptInWords],
    Quantity: QUANTITY,
    Age: QUANTITY,
    Count: QUANTITY,
    Distance: QUANTITY,
    Duration: QUANTITY,
    Money: ['value currency', ({ value, currency }) => joined(' ', value, currency)],
    Range: ['low high', rangeInWords],
    Ratio: [
      'numerator denominator',
      (it) => joined(' per ', quantityInWords(it.numerator), quantityInWords(it.denominator)),
    ],
    Period: ['start end', periodInWords],
    'Timing.repeat': [
      'frequency frequencyMax period periodMax periodUnit duration durationMax durationUnit count countMax',
      repeatInWords,
    ],
    Reference: ['reference type display', (it) => primitiveInWords(it.display ?? it.reference)],
    Identifier: [
      'use type system value',
      ({ type, system, value }) => {
        const kind = conceptInWords(type) || primitiveInWords(system);
        return joined(' ', value, kind && `(${kind})`);
      },
    ],
    HumanName: [
      'text prefix given family suffix',
      (it) => asString(it.text) ?? joined(' ', it.prefix, it.given, it.family, it.suffix),
    ],
    Address: [
      'text line city district state postalCode country',
      (it) =>
        asString(it.text) ??
        joined(', ', it.line, it.city, it.district, it.state, it.postalCode, it.country),
    ],
    ContactPoint: [
      'system value use',
      ({ system, value, use }) => {
        const kind = system === 'url' ? '' : joined(' ', use, system);
        return joined(' ', value, kind && `(${kind})`);
      },
    ],
    ContactDetail: ['name', ({ name }) => primitiveInWords(name)],
    TriggerDefinition: ['type name', triggerInWords],
  }),
);

/** Undefined for a type that is no more than a set of elements. */
export const datatypeInWords = (type: string | undefined, value: Value): string | undefined =>
  isObject(value) ? READINGS.get(type ?? '')?.[1](value) : undefined;

export const elementsToldOf = (type: string | undefined): string[] =>
  READINGS.get(type ?? '')?.[0].split(' ') ?? [];
