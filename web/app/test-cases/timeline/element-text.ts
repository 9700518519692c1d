// The elements of any resource in words, going by their shape, since there are no definitions here.
import { isObject, objectsIn, type Json, type JsonObject } from '../../../../src/fhir/json';
import { datatypeInWords, primitiveInWords } from '../../elements/datatype-text';
import { nameOfExtension, valueOf } from '../../elements/extensions';
import { inWords } from '../../ui/format-text';
import { isTime, timeInWords } from './fhir-time';
import { spanOf } from './resource-time';

/** Says what a reference within the case leads to. */
export type Lookup = (reference: string) => string | undefined;
export type Fact = [label: string, text: string];

const CHOICE_TYPE =
  /(?<=[a-z])(CodeableConcept|Coding|Quantity|DateTime|Instant|Reference|Boolean|Integer|Decimal|String)$/;

/** `valueQuantity` as "Value". */
export const labelOfElement = (name: string): string => inWords(name.replace(CHOICE_TYPE, ''));

function typeByShape(value: JsonObject): string | undefined {
  const { coding, text, code, reference } = value;
  if (typeof reference === 'string') return 'Reference';
  if (coding !== undefined) return 'CodeableConcept';
  if (value.value !== undefined && !isObject(value.value)) return 'Quantity';
  if (typeof code === 'string') return 'Coding';
  if (Object.keys(value).length === 1 && typeof text === 'string') return 'CodeableConcept';
  return spanOf(value) && 'Period';
}

export function valueInWords(value: Json | undefined, lookup?: Lookup): string {
  if (Array.isArray(value))
    return value
      .map((it) => valueInWords(it, lookup))
      .filter(Boolean)
      .join('; ');
  if (typeof value === 'string' && value.includes('-') && isTime(value)) return timeInWords(value);
  if (!isObject(value)) return primitiveInWords(value);
  // A chain such as `timing.repeat.boundsPeriod` is named by its last element.
  const [only, ...others] = Object.values(value);
  if (others.length === 0 && isObject(only) && typeByShape(only) === undefined)
    return valueInWords(only, lookup);
  return (
    (typeof value.reference === 'string' ? lookup?.(value.reference) : undefined) ??
    datatypeInWords(typeByShape(value), value) ??
    factsOf(value, lookup)
      .map(([label, text]) => `${label.toLowerCase()} ${text}`)
      .join(', ')
  );
}

function factOfExtension(extension: JsonObject, lookup?: Lookup): Fact {
  const parts = objectsIn(extension.extension);
  const text = parts.find(({ url }) => url === 'text');
  const value = valueOf(text ?? extension) ?? { extension: parts };
  return [inWords(nameOfExtension(extension)), valueInWords(value, lookup)];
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
