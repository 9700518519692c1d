import { asString, type Json, type JsonObject } from '../../../src/fhir/json';

/** Without its base and its guide's prefix, so that it is often the name of R5's element. */
export const nameOfExtension = ({ url }: JsonObject): string =>
  asString(url)?.replace(/.*\/((us-core|qicore|cqfm?|cqm|crmi|cpg|artifact)-)?/s, '') ?? '';

/** The `value[x]` of an extension, or of any other element that has one. */
export const valueOf = (holder: JsonObject): Json | undefined =>
  Object.entries(holder).find(([name]) => name.startsWith('value'))?.[1];
