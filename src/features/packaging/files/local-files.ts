import {
  closeSync,
  createReadStream,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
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

function startOf(path: string): Buffer {
  const [descriptor, buffer] = [openSync(path, 'r'), Buffer.alloc(SNIFFED_BYTES)];
  try {
    return buffer.subarray(0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}

/**
 * The files under some paths that are worth sending to an import. It blocks, which is several times
 * as fast, so it is for commands and for a server that does not listen yet.
 */
export function listFiles(paths: readonly string[]): Listing {
  const listing: Listing = { files: [], ignored: [], refused: [] };
  const seen = new Set<string>();

  const named = new Set(paths.map((path) => resolve(path)));

  function visit(path: string, within: string | undefined): void {
    const isNamed = within === undefined || named.has(resolve(path));
    const root = isNamed ? path : within;
    const ignore = (reason: string) => void listing.ignored.push({ file: path, reason });
    try {
      const [real, stats] = [realpathSync.native(path), statSync(path)];
      // Links may lead in a circle, and paths may overlap.
      if (seen.has(real)) return;
      seen.add(real);
      if (stats.isDirectory()) {
        if (!isNamed && /^(\.|__MACOSX$|node_modules$)/.test(basename(path))) {
          ignore('Hidden and tool folders are not searched.');
          return;
        }
        for (const name of readdirSync(path).sort(compareBytes)) visit(join(path, name), root);
      } else if (!stats.isFile() || isSystemLitter(path) || !mayBeImportable(path, startOf(path))) {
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

  for (const path of paths.toSorted(compareBytes)) visit(path, undefined);
  listing.files.sort((a, b) => compareBytes(a.name, b.name));
  return listing;
}

const CHUNK_BYTES = 512 * 1024;

/** A small file is read at once: thousands would each wait for the disk's thread, several times. */
export const chunksOfFile = (path: string, size: number): AsyncIterable<Buffer> | Buffer[] =>
  size < CHUNK_BYTES
    ? [readFileSync(path)]
    : createReadStream(path, { highWaterMark: CHUNK_BYTES });
