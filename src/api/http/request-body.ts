import type { IncomingMessage } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, NotSupported, Refusal, Unreadable } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { Json } from '../../fhir/json.js';
import { parseJson } from '../../fhir/json-parser.js';
import { collectAll, tooLarge } from '../../fhir/text/byte-streams.js';
import { charsetOf } from '../../fhir/text/media-type.js';
import { decodeText } from '../../fhir/text/text.js';
import {
  beginLargeWork,
  HandedOver,
  LARGE_EFFORT,
  RequestScope,
} from '../../fhir/work/request-scope.js';
import type { Settings } from '../../settings.js';

export interface BodyLimit {
  maxBytes: number;
  refusal: () => Refusal;
}

export const bodyLimitOf = ({ maxBodyBytes }: Settings): BodyLimit => ({
  maxBytes: maxBodyBytes,
  refusal: () => tooLarge('The request body', maxBodyBytes),
});

/** A body is parsed, checked and written out again, which takes twice the effort of reading it. */
const effortOf = (bytes: number): number => 2 * bytes;

const readAhead = new WeakMap<IncomingMessage, Buffer[]>();

/** What has been taken off a request that was then handed over. */
export const chunksTakenFrom = (request: IncomingMessage): Buffer[] => readAhead.get(request) ?? [];

const chunksOf = (stream: Readable) =>
  stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;

/** Reads a small body whole, so that the request can still start again on a worker. A large one does that now. */
async function readIfSmall(request: IncomingMessage): Promise<Readable> {
  const chunks: Buffer[] = [];
  readAhead.set(request, chunks);
  let size = 0;
  const isLarge = () => effortOf(Number(request.headers['content-length'] ?? size)) > LARGE_EFFORT;
  if (isLarge()) beginLargeWork();
  for await (const chunk of chunksOf(request)) {
    chunks.push(chunk);
    size += chunk.length;
    if (isLarge()) beginLargeWork();
  }
  return new PassThrough().end(Buffer.concat(chunks));
}

async function decoded(request: IncomingMessage): Promise<Readable> {
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding !== 'identity' && encoding !== 'gzip')
    throw new NotSupported(
      `The Content-Encoding ${quoted(encoding)} is not read. Use gzip or none.`,
      'unsupported-media-type',
    );
  const source = RequestScope.current?.mayMove ? await readIfSmall(request) : request;
  if (encoding === 'identity') return source;
  const gunzip = createGunzip();
  source.on('error', (error) => gunzip.destroy(error));
  return source.pipe(gunzip);
}

/** No body is read until a handler asks for it, by which time the caller is known and allowed. */
export async function* chunksOfBody(
  request: IncomingMessage,
  { maxBytes, refusal }: BodyLimit,
): AsyncGenerator<Buffer> {
  if (Number(request.headers['content-length']) > maxBytes) throw refusal();
  let size = 0;
  try {
    for await (const chunk of chunksOf(await decoded(request))) {
      if ((size += chunk.length) > maxBytes) throw refusal();
      if (effortOf(size) > LARGE_EFFORT) beginLargeWork();
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Refusal || error instanceof HandedOver
      ? error
      : new Unreadable(`The request body cannot be read: ${messageOf(error)}.`);
  } finally {
    // Closing the connection on a client that is still sending would hide the answer from it.
    if (!RequestScope.current?.isHandedOver) request.unpipe().resume();
  }
}

const bytesOfBody = (request: IncomingMessage, settings: Settings): Promise<Buffer> =>
  collectAll(chunksOfBody(request, bodyLimitOf(settings)));

export const textOfBody = async (request: IncomingMessage, settings: Settings): Promise<string> =>
  decodeText(await bytesOfBody(request, settings), charsetOf(request.headers['content-type']));

export const jsonOfBody = async (request: IncomingMessage, settings: Settings): Promise<Json> =>
  parseJson(await textOfBody(request, settings), { maxDepth: settings.maxDepth });
