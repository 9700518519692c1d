import { createHash } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { extract, type Header } from 'tar-stream';
import { LimitExceeded, messageOf, Refusal, Unreadable } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { Bytes } from '../../../fhir/text/byte-streams.js';
import { MEGABYTE, type Settings } from '../../../settings.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import type { Extent, Spool } from './spool.js';

const BLOCK = 512;
const MAX_PATH_LENGTH = 1024;

export interface ArchivedFile extends Extent {
  /** With `/` between its steps, and no `./`. */
  path: string;
  sha256: string;
}

/** A sound archive. Its bytes and its files lie in a spool. */
export interface Archive {
  spool: Spool;
  packed: Extent;
  /** Those nearest the top first, so that an example never wins over a definition. */
  files: ArchivedFile[];
}

type Limits = Pick<Settings, 'maxImportMb' | 'maxImportFiles'>;

const tooLarge = (what: string, { maxImportMb }: Limits) =>
  new LimitExceeded(what, `${maxImportMb} MB`, '--max-import-mb');

function pathOf({ name, type, size }: Header): string {
  const refuse = (fault: string) => new Unreadable(`The archive's entry ${quoted(name)} ${fault}.`);
  const steps = name.split(/[\\/]/);
  if (type === 'link' || type === 'symlink')
    throw refuse('is a link, which a package may not hold');
  if (type !== 'file' && type !== 'contiguous-file' && type !== 'directory')
    throw refuse('is neither a file nor a folder');
  // For a size that it cannot read, tar-stream gives an entry that never ends.
  if (!Number.isSafeInteger(size)) throw refuse('has a size that cannot be read');
  if (steps.includes('..')) throw refuse('has ".." in its path');
  if (/^([\\/]|[A-Za-z]:[\\/])/.test(name)) throw refuse('has an absolute path');
  if (name.length > MAX_PATH_LENGTH)
    throw refuse(`has a path of over ${MAX_PATH_LENGTH} characters`);
  return steps.filter((step) => step !== '' && step !== '.').join('/');
}

function explained(error: unknown): unknown {
  // A failing disk is the server's fault, and not the archive's.
  if (error instanceof Refusal || (error as NodeJS.ErrnoException).syscall !== undefined)
    return error;
  const cause = messageOf(error);
  if (/unexpected end/i.test(cause)) return new Unreadable('The archive is cut short.');
  return new Unreadable(
    `The archive is corrupt, or is no gzipped tar file: ${cause.replace(/\.?$/, '.')}`,
  );
}

async function* limited(tar: AsyncIterable<Buffer>, limits: Limits): AsyncGenerator<Buffer> {
  let size = 0;
  let tail = Buffer.alloc(0);
  for await (const chunk of tar) {
    size += chunk.length;
    if (size > limits.maxImportMb * MEGABYTE) throw tooLarge('The archive, unpacked,', limits);
    tail = Buffer.concat([tail, chunk.subarray(-BLOCK)]).subarray(-BLOCK);
    yield chunk;
  }
  if (size < BLOCK) throw new Error('it is too short to hold a file');
  // Cut between two files, a tar file lacks nothing but its closing zeros.
  if (tail.some((byte) => byte !== 0)) throw new Error('Unexpected end of data');
}

async function spoolFiles(entries: ReturnType<typeof extract>, spool: Spool, limits: Limits) {
  const files = new Map<string, ArchivedFile>();
  let [count, folders] = [0, 0];
  for await (const entry of entries) {
    const path = pathOf(entry.header);
    const isFolder = entry.header.type === 'directory';
    if ((isFolder ? ++folders : ++count) > limits.maxImportFiles)
      throw new LimitExceeded(
        'The archive',
        `${limits.maxImportFiles} files`,
        '--max-import-files',
      );
    if (isFolder) {
      entry.resume();
      continue;
    }
    if (entry.header.size > limits.maxImportMb * MEGABYTE)
      throw tooLarge('The archive, unpacked,', limits);
    const [start, hash] = [spool.size, createHash('sha256')];
    for await (const chunk of entry as AsyncIterable<Buffer>) {
      hash.update(chunk);
      await spool.append(chunk);
    }
    const file = { path, start, size: spool.size - start, sha256: hash.digest('hex') };
    // Tools differ in which of the two they would take.
    if ((files.get(path) ?? file).sha256 !== file.sha256)
      throw new Unreadable(`The archive holds ${quoted(path)} twice, with different content.`);
    files.set(path, file);
  }
  return [...files.values()];
}

/**
 * Checks a whole archive before any of it is used: its checksum comes last, and its manifest may
 * too. It always reads `content` to its end, since other files may follow.
 */
export async function unpack(content: Bytes, spool: Spool, limits: Limits): Promise<Archive> {
  const packed = { start: spool.size, size: 0 };
  const isTooLarge = () => packed.size > limits.maxImportMb * MEGABYTE;
  for await (const chunk of content) {
    packed.size += chunk.length;
    if (!isTooLarge()) await spool.append(chunk);
  }
  if (isTooLarge()) throw tooLarge('The archive', limits);

  const entries = extract();
  const [reading, feeding] = await Promise.allSettled([
    spoolFiles(entries, spool, limits),
    pipeline(
      spool.read(packed),
      createGunzip({ chunkSize: 256 * 1024 }),
      (tar: AsyncIterable<Buffer>) => limited(tar, limits),
      entries,
    ),
  ]);
  if (reading.status === 'rejected') throw explained(reading.reason);
  if (feeding.status === 'rejected') throw explained(feeding.reason);
  const depthOf = ({ path }: ArchivedFile) => path.split('/').length;
  const files = reading.value.sort(
    (a, b) => depthOf(a) - depthOf(b) || compareBytes(a.path, b.path),
  );
  return { spool, packed, files };
}
