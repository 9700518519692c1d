/** A number that JavaScript would print with other digits, such as `0.700`. */
export class ExactNumber {
  constructor(readonly text: string) {}
}

/** JSON that is already serialized, such as a stored resource on its way into a Bundle. */
export class RawJson {
  constructor(readonly bytes: Buffer) {}
}

export type Json = null | boolean | number | string | ExactNumber | RawJson | Json[] | JsonObject;

/** A member that is `undefined` is left out when written. */
export interface JsonObject {
  [key: string]: Json | undefined;
}

export interface Resource extends JsonObject {
  resourceType: string;
}

export function numberFrom(text: string): number | ExactNumber {
  const value = Number(text);
  return String(value) === text ? value : new ExactNumber(text);
}

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' &&
  value !== null &&
  !Array.isArray(value) &&
  !(value instanceof ExactNumber) &&
  !(value instanceof RawJson);

export const isResource = (value: unknown): value is Resource =>
  isObject(value) && typeof value.resourceType === 'string';

export const asString = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

export const asObject = (value: unknown): JsonObject | undefined =>
  isObject(value) ? value : undefined;

/** The objects in a list, or the one object, or none. */
export const objectsIn = (value: unknown): JsonObject[] =>
  (Array.isArray(value) ? (value as unknown[]) : [value]).filter(isObject);

/** The name and the value of an element's `value[x]`. */
export const valueEntryOf = (holder: JsonObject): [string, Json | undefined] | undefined =>
  Object.entries(holder).find(([name]) => name.startsWith('value'));

export const ownEntry = <T>(record: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

export const stringsIn = (value: unknown): string[] =>
  (Array.isArray(value) ? (value as unknown[]) : [value]).filter((it) => typeof it === 'string');

/** The list, or `undefined` if it is empty: FHIR's JSON has no empty lists. */
export const listOrNothing = <T>(items: T[]): T[] | undefined =>
  items.length > 0 ? items : undefined;

/** A copy as it would arrive in a request. */
export function withoutUndefined<T extends Json>(value: T): T {
  if (Array.isArray(value)) return value.map(withoutUndefined) as T;
  if (!isObject(value)) return value;
  const members = Object.entries(value).flatMap(([key, member]) =>
    member === undefined ? [] : [[key, withoutUndefined(member)]],
  );
  return Object.fromEntries(members) as T;
}

// eslint-disable-next-line no-control-regex -- JSON escapes exactly these, and lone surrogates
const MAY_NEED_ESCAPES = /["\\\u0000-\u001f\ud800-\udfff]/;

/** As `JSON.stringify`, which copies a text one character at a time. */
const inQuotes = (text: string): string =>
  MAY_NEED_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`;

function write(value: Json | undefined, sortKeys: boolean, raw?: Buffer[]): string {
  if (value === undefined) return 'null';
  if (typeof value === 'string') return inQuotes(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (value instanceof ExactNumber) return value.text;
  if (value instanceof RawJson) return raw?.push(value.bytes) ? '\0' : value.bytes.toString();
  if (Array.isArray(value)) return `[${value.map((item) => write(item, sortKeys, raw)).join(',')}]`;
  const keys = Object.keys(value);
  let members = '';
  for (const key of sortKeys ? keys.sort() : keys) {
    const member = value[key];
    if (member === undefined) continue;
    members += `${members === '' ? '' : ','}${inQuotes(key)}:${write(member, sortKeys, raw)}`;
  }
  return `{${members}}`;
}

function isPlain(value: Json | undefined): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (value instanceof ExactNumber || value instanceof RawJson) return false;
  if (Array.isArray(value)) return value.every(isPlain);
  for (const key in value) if (!isPlain(value[key])) return false;
  return true;
}

export const stringifyJson = (value: Json): string =>
  isPlain(value) ? JSON.stringify(value) : write(value, false);

/** As `stringifyJson`, but what is already serialized is copied, not decoded and encoded again. */
export function jsonBytes(value: Json): Buffer {
  const raw: Buffer[] = [];
  // JSON's text holds no raw NUL, so one can mark each place.
  const text = isPlain(value) ? JSON.stringify(value) : write(value, false, raw);
  if (raw.length === 0) return Buffer.from(text);
  return Buffer.concat(
    text.split('\0').flatMap((part, index) => [Buffer.from(part), ...raw.slice(index, index + 1)]),
  );
}

/** The one text that all orderings of the same members share. */
export const stringifySorted = (value: Json): string => write(value, true);

export function stringifyIndented(value: Json | undefined, indent = ''): string {
  const inner = `${indent}  `;
  const block = (open: string, lines: string[], close: string) =>
    lines.length === 0 ? open + close : `${open}\n${lines.join(',\n')}\n${indent}${close}`;
  if (Array.isArray(value)) {
    return block(
      '[',
      value.map((item) => inner + stringifyIndented(item, inner)),
      ']',
    );
  }
  if (!isObject(value)) return write(value, false);
  const lines = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${inner}${JSON.stringify(key)}: ${stringifyIndented(member, inner)}`);
  return block('{', lines, '}');
}
