import { createReadStream } from 'node:fs';
import { posix } from 'node:path';
import { CommandFailed } from '../../../../api/cli/output.js';
import { digestOf } from '../../../../fhir/digest.js';
import { reasonOfSystemError, Refusal } from '../../../../fhir/errors.js';
import { isSystemLitter, kindByContent } from '../../../../fhir/files/file-kinds.js';
import {
  asObject,
  asString,
  isResource,
  type JsonObject,
  type Resource,
} from '../../../../fhir/json.js';
import { parseJson } from '../../../../fhir/json-parser.js';
import { collect } from '../../../../fhir/text/byte-streams.js';
import { decodeText } from '../../../../fhir/text/text.js';
import { MEGABYTE, Settings } from '../../../../settings.js';
import type { Identity } from '../../../signatures/statement.js';
import { isIndexFile } from '../../archive/package-files.js';
import { indexEntryOf } from '../../archive/package-index.js';
import { PACKAGE_JSON } from '../../archive/package-json.js';
import { isSignatureFile, signaturesIn } from '../../archive/signature-files.js';
import { Spool } from '../../archive/spool.js';
import { unpack } from '../../archive/unpack.js';
import { madeUpPackageId, packageIdOf } from '../../export/package-name.js';

// The most that any server can be set to take.
const [MAX_FILE_BYTES, MAX_DEPTH] = [160 * MEGABYTE, 512];

/** What is kept of a resource once its file has been read. */
export interface PackagedResource extends Identity {
  /** `TYPE/ID` */
  reference: string;
  indexEntry: JsonObject;
  /** What a package says of itself if this is its root. */
  asRoot: { name: string; description: string | undefined; author: string | undefined };
}

export interface PackageFile {
  path: string;
  sha256: string;
  resource?: PackagedResource;
  /** Of the manifest and the indexes. */
  json?: JsonObject | undefined;
  /** Of a signature file, unless it cannot be read. */
  signatures?: string[] | undefined;
}

/** By path. */
export type PackageContents = ReadonlyMap<string, PackageFile>;

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

function summaryOf(path: string, resource: Resource): PackagedResource {
  const text = (name: string) => asString(resource[name]) || undefined;
  return {
    type: resource.resourceType,
    url: text('url'),
    version: text('version'),
    digest: digestOf(resource),
    reference: `${resource.resourceType}/${text('id') ?? ''}`,
    indexEntry: indexEntryOf(posix.basename(path), resource),
    asRoot: {
      name: packageIdOf(resource) ?? madeUpPackageId(resource),
      description: text('title') ?? text('name') ?? text('id'),
      author: text('publisher'),
    },
  };
}

function readingOf(path: string, bytes: Buffer): Omit<PackageFile, 'path' | 'sha256'> {
  if (isSignatureFile(path)) return { signatures: unlessRefused(() => signaturesIn(bytes)) };
  const json = path.endsWith('.json')
    ? unlessRefused(() => asObject(parseJson(decodeText(bytes), { maxDepth: MAX_DEPTH })))
    : undefined;
  if (path === PACKAGE_JSON || isIndexFile(path)) return { json };
  // A copy, since a part of a file's text would keep the whole file in memory.
  return isResource(json) ? { resource: structuredClone(summaryOf(path, json)) } : {};
}

/** `name` is what an error calls the file. */
export async function readPackage(path: string, name = path): Promise<PackageContents> {
  const spool = await Spool.open();
  try {
    const contents = new Map<string, PackageFile>();
    for (const file of (await unpack(createReadStream(path), spool, new Settings())).files) {
      const bytes = await collect(spool.read(file), MAX_FILE_BYTES);
      // What a Mac adds when it packs a folder again, unless a tool could take it for content.
      if (bytes && isSystemLitter(file.path) && kindByContent(bytes) === undefined) continue;
      const reading = bytes && readingOf(file.path, bytes);
      contents.set(file.path, { path: file.path, sha256: file.sha256, ...reading });
    }
    return contents;
  } catch (error) {
    const reason = error instanceof Refusal ? error.message : reasonOfSystemError(error);
    throw new CommandFailed(`${name} cannot be read. ${reason}`);
  } finally {
    await spool.close();
  }
}
