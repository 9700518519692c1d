import { MEGABYTE } from '../../settings.js';
import { LimitExceeded } from '../errors.js';

export type Bytes = AsyncIterable<Buffer> | Iterable<Buffer>;

export const tooLarge = (what: string, maxBytes: number): LimitExceeded =>
  new LimitExceeded(what, `${maxBytes / MEGABYTE} MB`, '--max-body-mb');

/** The first bytes of a stream, and the stream with them put back. */
export async function peek(
  stream: Bytes,
  length: number,
): Promise<[Buffer, AsyncIterable<Buffer>]> {
  const rest = (async function* () {
    yield* stream;
  })();
  const taken: Buffer[] = [];
  for (let size = 0; size < length;) {
    const { done, value } = await rest.next();
    if (done) break;
    taken.push(value);
    size += value.length;
  }
  async function* whole() {
    yield* taken;
    yield* rest;
  }
  return [
    Buffer.concat(
      taken,
      Math.min(
        length,
        taken.reduce((size, chunk) => size + chunk.length, 0),
      ),
    ),
    whole(),
  ];
}

/** For a stream that has its own limit. It copies once, whereas Node's `buffer()` goes through a Blob. */
export const collectAll = async (stream: Bytes): Promise<Buffer> =>
  (await collect(stream, Infinity)) as Buffer;

/** Nothing if there is more than `maxBytes`. It reads to the end even so, since other files may follow. */
export async function collect(stream: Bytes, maxBytes: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size <= maxBytes) chunks.push(chunk);
  }
  return size > maxBytes ? undefined : Buffer.concat(chunks);
}

const [LINE_FEED, CARRIAGE_RETURN] = [0x0a, 0x0d];

function lineEndsIn(chunk: Buffer): number[] {
  const ends: number[] = [];
  for (const byte of [LINE_FEED, CARRIAGE_RETURN])
    for (let at = chunk.indexOf(byte); at !== -1; at = chunk.indexOf(byte, at + 1)) ends.push(at);
  return ends.sort((a, b) => a - b);
}

/** Each line, or nothing in place of one that is longer than `maxBytes`. */
export async function* linesOf(
  stream: Bytes,
  maxBytes: number,
): AsyncGenerator<Buffer | undefined> {
  let parts: Buffer[] = [];
  let size = 0;
  const add = (part: Buffer) => (size += part.length) <= maxBytes && parts.push(part);
  const take = () => {
    const line = size > maxBytes ? undefined : Buffer.concat(parts);
    [parts, size] = [[], 0];
    return line;
  };
  let afterReturn = false;
  for await (const chunk of stream) {
    let start = 0;
    for (const end of lineEndsIn(chunk)) {
      const completesReturn = afterReturn && end === start && chunk[end] === LINE_FEED;
      add(chunk.subarray(start, end));
      if (!completesReturn) yield take();
      [start, afterReturn] = [end + 1, chunk[end] === CARRIAGE_RETURN];
    }
    add(chunk.subarray(start));
    afterReturn &&= start === chunk.length;
  }
  yield take();
}
