import { asString, objectsIn, type JsonObject } from '../../../fhir/json.js';

/** The end of an extension's url. The same extension has moved between guides, under one name. */
export const nameOfExtension = ({ url }: JsonObject): string =>
  (asString(url) ?? '').replace(/^.*\//s, '');

export const extensionsNamed = (holder: JsonObject | undefined, name: RegExp): JsonObject[] =>
  objectsIn(holder?.extension).filter((extension) => name.test(nameOfExtension(extension)));

/** The text of an extension or a parameter, whichever primitive type it was given. */
export const textValueOf = (holder: JsonObject): string | undefined =>
  asString(Object.entries(holder).find(([key]) => key.startsWith('value'))?.[1]);
