import { Refusal, Unreadable } from '../../../fhir/errors.js';
import { hasNoSourceFile } from '../../../fhir/files/file-kinds.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';
import { isObject, type JsonObject } from '../../../fhir/json.js';
import { parseJson } from '../../../fhir/json-parser.js';
import { collect, tooLarge } from '../../../fhir/text/byte-streams.js';
import { decodeText } from '../../../fhir/text/text.js';
import type { Settings } from '../../../settings.js';
import type { IncomingFile } from '../files/file-reader.js';
import type { FileSetOptions } from '../files/file-set-reader.js';
import { isIndexFile, isManifestFile, mayHoldContent } from './package-files.js';
import { PACKAGE_JSON, releaseOf } from './package-json.js';
import { isSignatureFile } from './signature-files.js';
import type { Spool } from './spool.js';
import { unpack, type Archive } from './unpack.js';

export interface OpenedPackage {
  archive: Archive;
  manifest: JsonObject;
  /** The files that may hold its content, and how to read them. */
  files: IncomingFile[];
  options: FileSetOptions;
  ignored: FileNote[];
  /** About its FHIR version. */
  warning: string | undefined;
}

async function manifestOf(
  { files, spool }: Archive,
  { maxBodyBytes, maxDepth }: Settings,
): Promise<JsonObject> {
  const file =
    files.find(({ path }) => path === PACKAGE_JSON) ??
    files.find(({ path }) => isManifestFile(path));
  if (file === undefined) return {};
  const bytes = await collect(spool.read(file), maxBodyBytes);
  if (bytes === undefined) throw tooLarge(file.path, maxBodyBytes);
  try {
    const manifest = parseJson(decodeText(bytes), { maxDepth });
    if (isObject(manifest)) return manifest;
    throw new Unreadable('It must be a JSON object.');
  } catch (error) {
    throw error instanceof Refusal
      ? new Unreadable(`${file.path} cannot be read. ${error.message}`)
      : error;
  }
}

/** Checks a `.tgz` and lays it out in the spool. Throws a `Refusal` if it is not sound. */
export async function openPackage(
  { name, origin, content }: IncomingFile,
  spool: Spool,
  given: FileSetOptions & { fhirIsDefault?: boolean | undefined },
  settings: Settings,
): Promise<OpenedPackage> {
  const archive = await unpack(content, spool, settings);
  const manifest = await manifestOf(archive, settings);
  const { fhir, warning } = releaseOf(manifest, given);
  const [files, ignored] = [[] as IncomingFile[], [] as FileNote[]];
  if (archive.files.length === 0) ignored.push({ file: name, reason: 'The archive is empty.' });
  for (const archived of archive.files) {
    const { path } = archived;
    if (isManifestFile(path) || isIndexFile(path) || isSignatureFile(path)) continue;
    const file = `${name}/${path}`;
    if (!mayHoldContent(path)) {
      ignored.push({ file, reason: "It is no part of the package's content." });
      continue;
    }
    files.push({
      name: file,
      // Another version of the package is another source, wherever its file lies.
      origin: origin && JSON.stringify([origin, manifest.name, manifest.version, path]),
      // All that a package holds is its content, whatever its folders are called.
      isBuiltCopy: false,
      content: { [Symbol.asyncIterator]: () => spool.read(archived) },
    });
  }
  const options = { ...given, fhir, isArchived: true, unpaired: hasNoSourceFile(files) };
  return { archive, manifest, files, options, ignored, warning };
}
