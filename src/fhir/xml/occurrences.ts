import type { Member } from '../definitions.js';
import type { Json, JsonObject } from '../json.js';

/** One element as XML and FHIRPath see it. JSON splits a primitive between `name` and `_name`. */
export interface Occurrence {
  value?: Json;
  /** The id and extensions of a primitive. */
  extras?: Json;
}

const itemsOf = (value: Json | undefined): Json[] => {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
};

export function occurrencesOf(owner: JsonObject, { name }: Member): Occurrence[] {
  const values = itemsOf(owner[name]);
  const extras = itemsOf(owner[`_${name}`]);
  const occurrences: Occurrence[] = [];
  for (let index = 0; index < Math.max(values.length, extras.length); index++) {
    occurrences.push({ value: values[index] ?? undefined, extras: extras[index] ?? undefined });
  }
  return occurrences;
}

export function setOccurrences(
  owner: JsonObject,
  { name, element }: Member,
  occurrences: readonly Occurrence[],
): void {
  const set = (key: string, half: keyof Occurrence) => {
    // A null keeps the two lists in step.
    const items = occurrences.map((occurrence) => occurrence[half] ?? null);
    if (items.some((item) => item !== null)) owner[key] = element.list ? items : items[0];
    else Reflect.deleteProperty(owner, key);
  };
  set(name, 'value');
  set(`_${name}`, 'extras');
}
