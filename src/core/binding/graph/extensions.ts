import { asString, objectsIn, valueEntryOf, type JsonObject } from '../../../fhir/json.js';

/** The end of an extension's url. The same extension has moved between guides, under one name. */
export const nameOfExtension = ({ url }: JsonObject): string =>
  (asString(url) ?? '').replace(/^.*\//s, '');

export const extensionsNamed = (holder: JsonObject | undefined, name: RegExp): JsonObject[] =>
  objectsIn(holder?.extension).filter((extension) => name.test(nameOfExtension(extension)));

/** The text of an extension or a parameter, whichever primitive type it was given. */
export const textValueOf = (holder: JsonObject): string | undefined =>
  asString(valueEntryOf(holder)?.[1]);

/** The text of a complex extension's first part with this name. */
export const textOfPart = (extension: JsonObject, name: RegExp): string | undefined =>
  extensionsNamed(extension, name).map(textValueOf)[0];
