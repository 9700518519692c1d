import { asObject, objectsIn, type Json, type JsonObject } from '../../../fhir/json.js';
import { HL7_DEFINITIONS } from '../definitions/canonicals.js';

/** The extensions with this url, or with this name among HL7's. */
export function extensionsNamed(holder: Json | undefined, name: string): JsonObject[] {
  return objectsIn(asObject(holder)?.extension).filter(
    ({ url }) => url === name || url === HL7_DEFINITIONS + name,
  );
}

/** The type and the value of a choice element, such as `fixed[x]`. The type is capitalized. */
export function choiceIn(
  holder: JsonObject,
  name: string,
): { type: string; value: Json } | undefined {
  for (const [key, value] of Object.entries(holder)) {
    if (value === undefined || value === null || !key.startsWith(name)) continue;
    const type = key.slice(name.length);
    if (/^[A-Z]/.test(type)) return { type, value };
  }
  return undefined;
}

export const extensionValues = (holder: Json | undefined, name: string): Json[] =>
  extensionsNamed(holder, name)
    .map((it) => choiceIn(it, 'value')?.value)
    .filter((value) => value !== undefined);
