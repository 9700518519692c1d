import {
  asObject,
  asString,
  ExactNumber,
  objectsIn,
  type Json,
  type JsonObject,
} from '../../../fhir/json.js';
import type { Amount, Concept, Decimal } from './summary.shape.js';

export const countIn = (value: Json | undefined): number | undefined =>
  typeof value === 'number' ? value : undefined;

export function decimalIn(value: Json | undefined): Decimal | undefined {
  const text = value instanceof ExactNumber ? value.text : countIn(value)?.toString();
  // Digits past what a double holds stay in the text.
  return text === undefined
    ? undefined
    : { value: Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, Number(text))), text };
}

export function amountIn(quantity: Json | undefined): Amount | undefined {
  const { value, comparator, unit, code } = asObject(quantity) ?? {};
  const decimal = decimalIn(value);
  return (
    decimal && {
      ...decimal,
      comparator: asString(comparator),
      unit: asString(unit ?? code),
      unitCode: asString(code),
    }
  );
}

/** Of several codings, the first with one of the `known` codes. */
export function conceptIn(
  concept: Json | undefined,
  known: { has(code: string): boolean } = new Set(),
): Concept | undefined {
  const object = asObject(concept);
  if (object === undefined) return undefined;
  const codings = objectsIn(object.coding);
  const { system, code, display } =
    codings.find((it) => known.has(asString(it.code) ?? '')) ?? codings[0] ?? {};
  return {
    system: asString(system),
    code: asString(code),
    text: asString(object.text ?? display ?? code),
  };
}

export const notesIn = ({ note }: JsonObject): string[] =>
  objectsIn(note).flatMap(({ text }) => asString(text) ?? []);
