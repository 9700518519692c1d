import {
  asObject,
  asString,
  isObject,
  stringifyIndented,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../src/fhir/json';
import type { SourceEditor } from '../kinds/kind';
import { base64Of } from './base64';
import { parseExactly } from './exact-json';

const sourceNote = ({ label }: SourceEditor) => `(the text under ${label})`;
const keptNote = (index: number) => `(attachment ${index + 1}, kept as it is)`;

/** A resource as the editor shows it, with a note in place of each attachment's base64. */
export interface WorkingCopy {
  json: string;
  /** The decoded attachment that the kind's source editor offers, such as a Library's CQL. */
  source: string | undefined;
  /** The base64 that each note stands for. */
  kept: Record<string, string | undefined>;
}

const decoded = (base64: string): string =>
  new TextDecoder()
    .decode(Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0)))
    .replace(/\r\n?/g, '\n');

function attachmentsIn(value: Json | undefined): JsonObject[] {
  if (Array.isArray(value)) return value.flatMap(attachmentsIn);
  if (!isObject(value)) return [];
  return typeof value.data === 'string' && 'contentType' in value
    ? [value]
    : Object.values(value).flatMap(attachmentsIn);
}

export function workingCopyOf(stored: string, editor: SourceEditor | undefined): WorkingCopy {
  const resource = parseExactly(stored);
  const source = editor?.findAttachment(resource);
  const kept: WorkingCopy['kept'] = {};
  for (const [index, attachment] of attachmentsIn(resource).entries()) {
    const note = editor && attachment === source ? sourceNote(editor) : keptNote(index);
    kept[note] = asString(attachment.data);
    attachment.data = note;
  }
  const data = editor && kept[sourceNote(editor)];
  return {
    json: stringifyIndented(resource),
    source: data === undefined ? undefined : decoded(data),
    kept,
  };
}

async function contentOf(source: string, { contentType }: JsonObject): Promise<JsonObject> {
  const bytes = new TextEncoder().encode(source);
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

/** A source that was not edited keeps its very bytes, and an edited one keeps its kind of line ending. */
export async function resourceOf(
  { json, source, kept }: WorkingCopy,
  editor: SourceEditor | undefined,
): Promise<Resource> {
  const resource = parseExactly(json);
  for (const attachment of attachmentsIn(resource)) {
    const note = asString(attachment.data) ?? '';
    const data = Object.hasOwn(kept, note) ? kept[note] : undefined;
    if (data === undefined) continue;
    attachment.data = data;
    const isSource = editor !== undefined && note === sourceNote(editor);
    if (!isSource || source === undefined || source === decoded(data)) continue;
    const text = atob(data).includes('\r\n') ? source.replaceAll('\n', '\r\n') : source;
    Object.assign(attachment, await contentOf(text, attachment));
  }
  return resource;
}

export const revisionOf = (stored: string): string =>
  asString(asObject(parseExactly(stored).meta)?.versionId) ?? '';
