// The elements of any resource in words, going by their shape, since there are no definitions here.
import {
  asString,
  isObject,
  objectsIn,
  stringifyJson,
  type Json,
  type JsonObject,
} from '../../../../src/fhir/json';
import { inWords } from '../../ui/format-text';
import { isTime, spanInWords, timeInWords } from './fhir-time';
import { spanOf } from './resource-time';

/** Says what a reference within the case leads to. */
export type Lookup = (reference: string) => string | undefined;
export type Fact = [label: string, text: string];

const CHOICE_TYPE =
  /(?<=[a-z])(CodeableConcept|Coding|Quantity|DateTime|Instant|Reference|Boolean|Integer|Decimal|String)$/;

/** An Encounter's class often comes with no display. */
const ENCOUNTER_CLASSES = new Map([
  ['AMB', 'ambulatory'],
  ['EMER', 'emergency'],
  ['IMP', 'inpatient'],
]);

function displayOf({ system, code, display }: JsonObject): string | undefined {
  const isClass = asString(system)?.endsWith('/v3-ActCode');
  return asString(display) ?? (isClass ? ENCOUNTER_CLASSES.get(asString(code) ?? '') : undefined);
}

/** `valueQuantity` as "Value". */
export const labelOfElement = (name: string): string => inWords(name.replace(CHOICE_TYPE, ''));

function quantityInWords({ comparator, value, unit, code }: JsonObject): string {
  return [comparator, value, unit ?? code]
    .flatMap((it) => (it === undefined ? [] : valueInWords(it)))
    .join(' ');
}

/** Undefined for an element that is no more than a set of others. */
function datatypeInWords(value: JsonObject, lookup?: Lookup): string | undefined {
  const { coding, text, display, code, reference } = value;
  if (typeof reference === 'string') return lookup?.(reference) ?? asString(display) ?? reference;
  if (coding !== undefined) {
    const codings = objectsIn(coding);
    const displays = [...new Set(codings.flatMap((it) => displayOf(it) ?? []))];
    return (
      displays.join(' / ') || (asString(text) ?? codings.map((it) => asString(it.code)).join(' / '))
    );
  }
  if (value.value !== undefined && !isObject(value.value)) return quantityInWords(value);
  if (typeof code === 'string') return displayOf(value) ?? code;
  if (Object.keys(value).length === 1 && typeof text === 'string') return text;
  const span = spanOf(value);
  return span && spanInWords(span);
}

export function valueInWords(value: Json | undefined, lookup?: Lookup): string {
  if (Array.isArray(value))
    return value
      .map((it) => valueInWords(it, lookup))
      .filter(Boolean)
      .join('; ');
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'string')
    return value.includes('-') && isTime(value) ? timeInWords(value) : value;
  if (!isObject(value)) return value == null ? '' : stringifyJson(value);
  // A chain such as `timing.repeat.boundsPeriod` is named by its last element.
  const [only, ...others] = Object.values(value);
  if (others.length === 0 && isObject(only) && datatypeInWords(only) === undefined)
    return valueInWords(only, lookup);
  return (
    datatypeInWords(value, lookup) ??
    factsOf(value, lookup)
      .map(([label, text]) => `${label.toLowerCase()} ${text}`)
      .join(', ')
  );
}

const valueOf = (holder: JsonObject): Json | undefined =>
  Object.entries(holder).find(([name]) => name.startsWith('value'))?.[1];

function factOfExtension(extension: JsonObject, lookup?: Lookup): Fact {
  const name = asString(extension.url)?.replace(/.*\/((us-core|qicore|cqf)-)?/, '') ?? '';
  const parts = objectsIn(extension.extension);
  const text = parts.find(({ url }) => url === 'text');
  const value = valueOf(text ?? extension) ?? { extension: parts };
  return [inWords(name), valueInWords(value, lookup)];
}

/** One line for each element, extension and component. */
export function factsOf(holder: JsonObject, lookup?: Lookup): Fact[] {
  return Object.entries(holder)
    .flatMap(([name, value]): Fact[] => {
      if (name === 'extension' || name === 'modifierExtension')
        return objectsIn(value).map((it) => factOfExtension(it, lookup));
      if (name === 'component' && objectsIn(value).every((it) => it.code && valueOf(it)))
        return objectsIn(value).map((it) => [valueInWords(it.code), valueInWords(valueOf(it))]);
      if (isObject(value) && name === 'hospitalization') return factsOf(value, lookup);
      return [[labelOfElement(name), valueInWords(value, lookup)]];
    })
    .filter(([, text]) => text !== '');
}
