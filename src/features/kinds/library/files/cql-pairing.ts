// A Library and its CQL file are one artifact. This finds the file, and puts its text in.
import { posix } from 'node:path';
import { attachmentOf } from '../../../../fhir/attachment.js';
import {
  asString,
  objectsIn,
  withoutUndefined,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import type { FhirRelease } from '../../../../fhir/release.js';
import { essenceOf } from '../../../../fhir/text/media-type.js';
import { contentTypeOf } from '../attachments.js';
import { readableCqlOf } from '../library-references.js';
import { isCqlFile, type CqlFile } from './cql-file.js';

const LOADER_PREFIX = 'ig-loader-';

const isWebAddress = (url: string): boolean => /^https?:\/\//i.test(url);

/** A url that leads to the web or to another resource, and so to no file. */
const leadsElsewhere = (url: string): boolean =>
  isWebAddress(url) || /^(urn:|#|Binary\/)/.test(url);

function decoded(url: string): string {
  try {
    return decodeURIComponent(url).replaceAll('\\', '/');
  } catch {
    return url;
  }
}

/** The file name in an id such as `ig-loader-Common.cql`, which has the IG Publisher load that file. */
export const loadedBy = ({ id }: JsonObject): string | undefined =>
  asString(id)?.startsWith(LOADER_PREFIX) ? asString(id)?.slice(LOADER_PREFIX.length) : undefined;

const isForCql = (attachment: JsonObject): boolean =>
  essenceOf(contentTypeOf(attachment)) === 'text/cql' ||
  [loadedBy(attachment), asString(attachment.url)].some((name) => isCqlFile(name ?? ''));

/** The attachment that holds a Library's CQL, or stands in for it. */
export const cqlAttachmentOf = (library: Resource): JsonObject | undefined =>
  objectsIn(library.content).find(isForCql);

/** What a Library gives in place of its CQL: a file that a tool is to load. CQL on the web is no such thing. */
export function placeholderIn(library: Resource): string | undefined {
  const attachment = cqlAttachmentOf(library);
  if (attachment === undefined || attachment.data !== undefined) return undefined;
  const url = asString(attachment.url);
  return loadedBy(attachment) ?? (url === undefined || leadsElsewhere(url) ? undefined : url);
}

/** Where a `content.url` leads on disk, seen from the Library's own file. Nothing for a web address. */
export function pathOfUrl(attachment: JsonObject, libraryPath: string): string | undefined {
  const url = asString(attachment.url);
  if (url === undefined || /^(?!file:)[a-z][a-z\d+.-]+:/i.test(url)) return undefined;
  const path = decoded(url).replace(/^file:(\/\/(?=\/))?/i, '');
  return /^(\/|[a-z]:)/i.test(path) ? path : posix.join(posix.dirname(libraryPath), path);
}

/** The CQL files that were read together with some Libraries. */
export class CqlFiles<File extends CqlFile = CqlFile> {
  private readonly byKey = new Map<string, File[]>();

  constructor(files: readonly File[]) {
    for (const file of files) {
      const { path, name } = file;
      for (const key of [
        `path ${posix.normalize(path)}`,
        `file ${posix.basename(path)}`,
        `name ${name}`,
      ])
        this.byKey.set(key, [...(this.byKey.get(key) ?? []), file]);
    }
  }

  /** By `content.id`, else by `content.url`, else by name. Several files may fit equally well. */
  filesFor(library: Resource, libraryPath: string): readonly File[] {
    const attachment = cqlAttachmentOf(library);
    // A ModelInfo or a collection may share its name with CQL.
    const holdsOtherContent =
      attachment === undefined &&
      objectsIn(library.content).some((it) => !contentTypeOf(it).includes('elm+'));
    if (library.resourceType !== 'Library' || holdsOtherContent) return [];

    const url = asString(attachment?.url);
    const name =
      asString(library.name) ??
      readableCqlOf(library)?.header.library?.name ??
      asString(library.id);
    const keys = [
      ['file', attachment && loadedBy(attachment)],
      ['path', attachment && pathOfUrl(attachment, libraryPath)],
      ['file', url && posix.basename(decoded(url))],
      ['name', name],
    ];
    return keys.map((key) => this.byKey.get(key.join(' '))).find(Boolean) ?? [];
  }
}

/** Blank lines at the start count, since they move every position. */
const linesOfText = (text: string): string => text.replace(/\r\n?/g, '\n').trimEnd();

/** The Library with this text as its CQL. If it has that text already, the very same object. */
export function withCqlText(library: Resource, text: string, fhir: FhirRelease): Resource {
  const embedded = readableCqlOf(library)?.cql;
  if (embedded !== undefined && linesOfText(embedded) === linesOfText(text)) return library;

  const [content, old] = [objectsIn(library.content), cqlAttachmentOf(library)];
  const { id, url, ...described } = old ?? {};
  const fresh = withoutUndefined({
    id: old && loadedBy(old) ? undefined : id,
    ...described,
    url: isWebAddress(asString(url) ?? '') ? url : undefined,
    ...attachmentOf(Buffer.from(text), 'text/cql', fhir),
  });
  return {
    ...library,
    content: old ? content.map((it) => (it === old ? fresh : it)) : [fresh, ...content],
  };
}
