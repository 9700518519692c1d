import { open, readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, relative, resolve } from 'node:path';
import { sha256 } from '../../../fhir/digest.js';
import { reasonOfSystemError } from '../../../fhir/errors.js';
import {
  isInBuiltFolder,
  isSystemLitter,
  mayBeImportable,
  SNIFFED_BYTES,
} from '../../../fhir/files/file-kinds.js';
import type { FileNote } from '../../../fhir/files/note-groups.js';
import { compareBytes } from '../../../versioning/comparisons.js';

export interface LocalFile {
  /** The path, as it follows from the one that the user gave. */
  name: string;
  /** Stands for the file across runs, without giving its whole path away. */
  origin: string;
  size: number;
  /** It is in a built folder below the path that the user gave. */
  isBuiltCopy: boolean;
}

export interface Listing {
  /** In path order, byte by byte, which is the same on every machine. */
  files: LocalFile[];
  ignored: FileNote[];
  refused: FileNote[];
}

async function startOf(path: string): Promise<Buffer> {
  const handle = await open(path);
  try {
    const { buffer, bytesRead } = await handle.read(
      Buffer.alloc(SNIFFED_BYTES),
      0,
      SNIFFED_BYTES,
      0,
    );
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

/** The files under some paths that are worth sending to an import. */
export async function listFiles(paths: readonly string[]): Promise<Listing> {
  const listing: Listing = { files: [], ignored: [], refused: [] };
  const seen = new Set<string>();

  const named = new Set(paths.map((path) => resolve(path)));

  async function visit(path: string, within: string | undefined): Promise<void> {
    const isNamed = within === undefined || named.has(resolve(path));
    const root = isNamed ? path : within;
    const ignore = (reason: string) => void listing.ignored.push({ file: path, reason });
    try {
      const [real, stats] = [await realpath(path), await stat(path)];
      // Links may lead in a circle, and paths may overlap.
      if (seen.has(real)) return;
      seen.add(real);
      if (stats.isDirectory()) {
        if (!isNamed && /^(\.|__MACOSX$|node_modules$)/.test(basename(path))) {
          ignore('Hidden and tool folders are not searched.');
          return;
        }
        for (const name of (await readdir(path)).sort(compareBytes))
          await visit(join(path, name), root);
      } else if (
        !stats.isFile() ||
        isSystemLitter(path) ||
        !mayBeImportable(path, await startOf(path))
      ) {
        ignore('It is not FHIR.');
      } else {
        listing.files.push({
          name: path,
          origin: sha256(real),
          size: stats.size,
          isBuiltCopy: isInBuiltFolder(relative(root, path)),
        });
      }
    } catch (error) {
      listing.refused.push({ file: path, reason: reasonOfSystemError(error) });
    }
  }

  for (const path of paths.toSorted(compareBytes)) await visit(path, undefined);
  listing.files.sort((a, b) => compareBytes(a.name, b.name));
  return listing;
}
