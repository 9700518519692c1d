import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline as connect } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { messageOf } from '../../fhir/errors.js';
import { entriesIn, linesFor, type Entry } from './backup-format.js';

const NEWLINE = 0x0a;
const CHUNK_LENGTH = 256 * 1024;

/** Each write to zlib is a trip to another thread, which costs more than a short line does. */
async function* inChunks(lines: AsyncIterable<string>): AsyncGenerator<Buffer> {
  let chunk = '';
  for await (const line of lines) {
    if ((chunk += line).length < CHUNK_LENGTH) continue;
    yield Buffer.from(chunk);
    chunk = '';
  }
  yield Buffer.from(chunk);
}

async function* inLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const parts: Buffer[] = [];
  for await (let chunk of chunks) {
    for (let end; (end = chunk.indexOf(NEWLINE)) !== -1; chunk = chunk.subarray(end + 1))
      yield Buffer.concat([...parts.splice(0), chunk.subarray(0, end)]);
    parts.push(chunk);
  }
}

/** The file gets its name once it is whole and on disk. It holds secrets, so only its owner may read it. */
export async function writeBackup(file: string, entries: AsyncIterable<Entry>): Promise<void> {
  const partial = `${file}.${randomUUID()}.partial`;
  try {
    await pipeline(
      inChunks(linesFor(entries)),
      createGzip({ level: 3 }),
      createWriteStream(partial, { flags: 'wx', mode: 0o600, flush: true }),
    );
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true });
    const reason = messageOf(error).replaceAll(partial, file);
    throw new Error(`No backup was written to ${file}: ${reason}`, { cause: error });
  }
}

export async function* readBackup(file: string): AsyncGenerator<Entry> {
  try {
    // An error of either stream reaches the reader of the last.
    const unzipped = connect(createReadStream(file), createGunzip(), () => undefined);
    yield* entriesIn(inLines(unzipped));
  } catch (error) {
    const isOfZlib = (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    const reason = isOfZlib
      ? `it is cut short, damaged or no backup (${messageOf(error)})`
      : messageOf(error);
    throw new Error(`${file} cannot be read: ${reason}.`, { cause: error });
  }
}
