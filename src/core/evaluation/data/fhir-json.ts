// CQL's FHIR values as members of FHIR's JSON.
import { definitionsOf } from '../../../fhir/definitions.js';
import type { Json, JsonObject } from '../../../fhir/json.js';
import type { FhirValue } from '../values/value.js';
import { suffixFor } from './model-info.js';

/** What follows the name of a choice element that holds the value, as in `valueDateTime`. */
export function choiceSuffixOf({ typeNames: [type = ''], isPrimitive }: FhirValue): string {
  // CQL's model has a type for each required binding, such as `EncounterStatus`.
  return isPrimitive && !definitionsOf('r4').isPrimitive(type) ? 'Code' : suffixFor(type);
}

function partsOf({ json, isPrimitive }: FhirValue): { value: Json; extras: Json } {
  if (!isPrimitive) return { value: json, extras: null };
  const { value = null, ...extras } = json;
  return { value, extras: Object.keys(extras).length > 0 ? extras : null };
}

/** `key`, and `_key` if a primitive has an id or extensions. */
export function membersFor(key: string, content: FhirValue | FhirValue[]): JsonObject {
  const parts = [content].flat().map(partsOf);
  const member = (name: string, items: Json[]): JsonObject =>
    items.every((item) => item === null)
      ? {}
      : { [name]: Array.isArray(content) ? items : items[0] };
  const [values, extras] = [parts.map((it) => it.value), parts.map((it) => it.extras)];
  return { ...member(key, values), ...member(`_${key}`, extras) };
}
