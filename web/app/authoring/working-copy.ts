import {
  asObject,
  asString,
  isObject,
  objectsIn,
  stringifyIndented,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../src/fhir/json';
import { isCqlType } from '../kinds/library/cql/cql-attachment';
import { parseExactly } from './exact-json';

const CQL_NOTE = '(the text under CQL)';
const keptNote = (index: number) => `(attachment ${index + 1}, kept as it is)`;

/** A resource as the editor shows it, with a note in place of each attachment's base64. */
export interface WorkingCopy {
  json: string;
  cql: string | undefined;
  /** The base64 that each note stands for. */
  kept: Record<string, string | undefined>;
}

const decoded = (base64: string): string =>
  new TextDecoder()
    .decode(Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0)))
    .replace(/\r\n?/g, '\n');

const base64Of = (bytes: Uint8Array): string =>
  btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

function attachmentsIn(value: Json | undefined): JsonObject[] {
  if (Array.isArray(value)) return value.flatMap(attachmentsIn);
  if (!isObject(value)) return [];
  return typeof value.data === 'string' && 'contentType' in value
    ? [value]
    : Object.values(value).flatMap(attachmentsIn);
}

export function workingCopyOf(stored: string): WorkingCopy {
  const resource = parseExactly(stored);
  const cql = objectsIn(resource.content).find(
    ({ contentType, data }) => isCqlType(contentType) && data !== undefined,
  );
  const kept: WorkingCopy['kept'] = {};
  for (const [index, attachment] of attachmentsIn(resource).entries()) {
    const note = attachment === cql ? CQL_NOTE : keptNote(index);
    kept[note] = asString(attachment.data);
    attachment.data = note;
  }
  const data = kept[CQL_NOTE];
  return {
    json: stringifyIndented(resource),
    cql: data === undefined ? undefined : decoded(data),
    kept,
  };
}

async function contentOf(cql: string, { contentType }: JsonObject): Promise<JsonObject> {
  const bytes = new TextEncoder().encode(cql);
  return {
    contentType: asString(contentType)?.replace(/charset=[^;]+/i, 'charset=utf-8'),
    data: base64Of(bytes),
    size: bytes.length,
    // Over plain HTTP a browser has no SHA-1. The hash is optional, and none is better than a stale one.
    hash: isSecureContext
      ? base64Of(new Uint8Array(await crypto.subtle.digest('SHA-1', bytes)))
      : undefined,
  };
}

/** CQL that was not edited keeps its very bytes, and edited CQL keeps its kind of line ending. */
export async function resourceOf({ json, cql, kept }: WorkingCopy): Promise<Resource> {
  const resource = parseExactly(json);
  for (const attachment of attachmentsIn(resource)) {
    const note = asString(attachment.data) ?? '';
    const data = Object.hasOwn(kept, note) ? kept[note] : undefined;
    if (data === undefined) continue;
    attachment.data = data;
    if (note !== CQL_NOTE || cql === undefined || cql === decoded(data)) continue;
    const text = atob(data).includes('\r\n') ? cql.replaceAll('\n', '\r\n') : cql;
    Object.assign(attachment, await contentOf(text, attachment));
  }
  return resource;
}

export const revisionOf = (stored: string): string =>
  asString(asObject(parseExactly(stored).meta)?.versionId) ?? '';

export const hasElm = ({ content }: Resource): boolean =>
  objectsIn(content).some(({ contentType }) =>
    asString(contentType)?.startsWith('application/elm'),
  );
