import { extensionsNamed, textOfPart } from '../../../core/binding/graph/extensions.js';
import {
  asObject,
  isObject,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';

function repeatsTranslation(holder: JsonObject, key: string): boolean {
  const [, name, language] = /^(\w+):([\w-]+)$/.exec(key) ?? [];
  if (name === undefined) return false;
  return extensionsNamed(asObject(holder[`_${name}`]), /^translation$/).some(
    (it) => textOfPart(it, /^lang$/) === language && textOfPart(it, /^content$/) === holder[key],
  );
}

/**
 * Some of HL7's files write a translation twice: as FHIR's extension, and under a key such as
 * `title:de`, which is no FHIR. Gives the resource without those keys, if it has any.
 */
export function withoutRepeatedTranslations(resource: Resource): Resource | undefined {
  let dropped = 0;
  const copy = (value: Json | undefined): Json | undefined => {
    if (Array.isArray(value)) return value.map((item) => copy(item) ?? null);
    if (!isObject(value)) return value;
    const entries = Object.entries(value);
    const kept = entries.filter(([key]) => !repeatsTranslation(value, key));
    dropped += entries.length - kept.length;
    return Object.fromEntries(kept.map(([key, item]) => [key, copy(item)]));
  };
  const mended = copy(resource) as Resource;
  return dropped > 0 ? mended : undefined;
}
