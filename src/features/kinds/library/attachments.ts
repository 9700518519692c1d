import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { bytesOf } from '../../../fhir/attachment.js';
import { NotFound } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { essenceOf } from '../../../fhir/text/media-type.js';

export interface Content {
  contentType: string;
  bytes: Buffer;
}

export interface ContentChoice {
  contentType?: string | undefined;
  index?: number | undefined;
}

export const contentTypeOf = (attachment: JsonObject): string =>
  asString(attachment.contentType) ?? 'application/octet-stream';

const describe = (attachment: JsonObject): string =>
  contentTypeOf(attachment) +
  (attachment.data === undefined
    ? ` (no data here, only the url ${quoted(asString(attachment.url) ?? '')})`
    : '');

/** One attachment's decoded bytes. With no choice made, the CQL, else the first that has data. */
export function contentOf(
  library: Resource,
  { contentType, index }: ContentChoice,
  stored?: StoredResource,
): Content {
  const all = objectsIn(library.content);
  // An unescaped "+" in a query, as in application/elm+json, arrives as a space.
  const wanted =
    contentType === undefined ? undefined : essenceOf(contentType).replaceAll(' ', '+');
  const isOfType = (type: string) => (attachment: JsonObject) =>
    essenceOf(contentTypeOf(attachment)) === type;
  const held = all.filter(
    (attachment, position) => attachment.data !== undefined && (index ?? position) === position,
  );
  const chosen =
    wanted === undefined
      ? (held.find(isOfType('text/cql')) ?? held[0])
      : held.find(isOfType(wanted));

  const bytes = chosen && bytesOf(chosen);
  if (chosen !== undefined && bytes !== undefined)
    return { contentType: contentTypeOf(chosen), bytes };
  const owner = stored === undefined ? `The ${library.resourceType}` : describeResource(stored);
  const which =
    (wanted === undefined ? '' : ` of type ${quoted(wanted)}`) +
    (index === undefined ? '' : ` at index ${index}`);
  const present = all.length === 0 ? '' : ` It has: ${all.slice(0, 20).map(describe).join(', ')}.`;
  throw new NotFound(`${owner} holds no attachment${which}.${present}`);
}
