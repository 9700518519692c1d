import { numberFrom, type Json } from '../json.js';
import { jsonTypeOf } from '../primitives.js';

// XML may have a plus sign, which JSON may not.
const NUMBER = /^(?:\+(?!-))?(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

/** The JSON for a `value` attribute, unless it cannot be of the JSON type that it must have. */
export function primitiveValue(text: string, type: string): Json | undefined {
  const jsonType = jsonTypeOf(type);
  if (jsonType === 'string') return text;
  const word = text.trim();
  if (jsonType === 'boolean') return word === 'true' || (word === 'false' ? false : undefined);
  const digits = NUMBER.exec(word)?.[1];
  return digits === undefined ? undefined : numberFrom(digits);
}
