import { LimitExceeded } from '../errors.js';
import { ExactNumber, isObject, type Json, type JsonObject } from '../json.js';

const definedEntries = (object: JsonObject) =>
  Object.entries(object).filter((entry): entry is [string, Json] => entry[1] !== undefined);

export function cloned(value: Json): Json {
  if (Array.isArray(value)) return value.map(cloned);
  if (!isObject(value)) return value;
  return Object.fromEntries(definedEntries(value).map(([key, member]) => [key, cloned(member)]));
}

/** About how long a value's JSON is. It refuses nesting that could overflow the stack later. */
export function measure(value: Json, maxDepth: number, depth = 1): number {
  if (typeof value === 'string') return value.length + 3;
  if (value instanceof ExactNumber) return value.text.length + 1;
  if (!Array.isArray(value) && !isObject(value)) return 5;
  if (depth > maxDepth) {
    throw new LimitExceeded('The nesting after the patch', `${maxDepth} levels`, '--max-depth');
  }
  const parts = Array.isArray(value) ? value : definedEntries(value).flat();
  return parts.reduce<number>((size, part) => size + measure(part, maxDepth, depth + 1), 3);
}

/** One spelling for each value, such as `7e-1` for 0.700, with no digit lost to rounding. */
function normalized(number: number | ExactNumber): string {
  const text = number instanceof ExactNumber ? number.text : String(number);
  const [mantissa = '', exponent = '0'] = text.toLowerCase().split('e');
  const [whole = '', fraction = ''] = mantissa.replace('-', '').split('.');
  const digits = (whole + fraction).replace(/^0+/, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  if (end === 0) return '0';
  const power = Number(exponent) - fraction.length + digits.length - end;
  return `${text.startsWith('-') ? '-' : ''}${digits.slice(0, end)}e${power}`;
}

const isNumber = (value: unknown) => typeof value === 'number' || value instanceof ExactNumber;

/** Equality as RFC 6902 has it: numbers by value, and members in any order. */
export function areEqual(one: Json | undefined, other: Json | undefined): boolean {
  if (isNumber(one) && isNumber(other)) return normalized(one) === normalized(other);
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, index) => areEqual(item, other[index]));
  }
  if (!isObject(one) || !isObject(other)) return one === other;
  const entries = definedEntries(one);
  return (
    entries.length === definedEntries(other).length &&
    entries.every(([key, member]) => Object.hasOwn(other, key) && areEqual(member, other[key]))
  );
}
