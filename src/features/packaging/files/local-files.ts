import { createHash } from 'node:crypto';
import { open, readdir, realpath, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { compareBytes } from '../../../versioning/comparisons.js';
import type { FileNote } from '../import/import-report.js';
import { isSystemLitter, mayBeImportable, SNIFFED_BYTES } from './file-kinds.js';

export interface LocalFile {
  /** The path, as it follows from the one that the user gave. */
  name: string;
  /** Stands for the file across runs, without giving its whole path away. */
  origin: string;
  size: number;
}

export interface Listing {
  /** In path order, byte by byte, which is the same on every machine. */
  files: LocalFile[];
  ignored: FileNote[];
  refused: FileNote[];
}

const SYSTEM_REASONS: Record<string, string | undefined> = {
  ENOENT: 'There is no such file or folder.',
  EACCES: 'There is no permission to read it.',
};

export function reasonOfSystemError(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return SYSTEM_REASONS[code] ?? message;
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

  async function visit(path: string, isNamed: boolean): Promise<void> {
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
          await visit(join(path, name), false);
      } else if (
        !stats.isFile() ||
        isSystemLitter(path) ||
        !mayBeImportable(path, await startOf(path))
      ) {
        ignore('It is not FHIR.');
      } else {
        listing.files.push({
          name: path,
          origin: createHash('sha256').update(real).digest('hex'),
          size: stats.size,
        });
      }
    } catch (error) {
      listing.refused.push({ file: path, reason: reasonOfSystemError(error) });
    }
  }

  for (const path of paths.toSorted(compareBytes)) await visit(path, true);
  listing.files.sort((a, b) => compareBytes(a.name, b.name));
  return listing;
}
