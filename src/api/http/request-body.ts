import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, NotSupported, Refusal, Unreadable } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import type { Json } from '../../fhir/json.js';
import { parseJson } from '../../fhir/json-parser.js';
import { tooLarge } from '../../fhir/text/byte-streams.js';
import { charsetOf } from '../../fhir/text/media-type.js';
import { decodeText } from '../../fhir/text/text.js';
import type { Settings } from '../../settings.js';

export interface BodyLimit {
  maxBytes: number;
  refusal: () => Refusal;
}

export const bodyLimitOf = ({ maxBodyBytes }: Settings): BodyLimit => ({
  maxBytes: maxBodyBytes,
  refusal: () => tooLarge('The request body', maxBodyBytes),
});

function decoded(request: IncomingMessage): Readable {
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity') return request;
  if (encoding !== 'gzip')
    throw new NotSupported(
      `The Content-Encoding ${quoted(encoding)} is not read. Use gzip or none.`,
      'unsupported-media-type',
    );
  const gunzip = createGunzip();
  request.on('error', (error) => gunzip.destroy(error));
  return request.pipe(gunzip);
}

/** No body is read until a handler asks for it, by which time the caller is known and allowed. */
export async function* chunksOfBody(
  request: IncomingMessage,
  { maxBytes, refusal }: BodyLimit,
): AsyncGenerator<Buffer> {
  if (Number(request.headers['content-length']) > maxBytes) throw refusal();
  let size = 0;
  try {
    for await (const chunk of decoded(request).iterator({
      destroyOnReturn: false,
    }) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) throw refusal();
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : new Unreadable(`The request body cannot be read: ${messageOf(error)}.`);
  } finally {
    // Closing the connection on a client that is still sending would hide the answer from it.
    request.unpipe().resume();
  }
}

async function bytesOfBody(request: IncomingMessage, settings: Settings): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of chunksOfBody(request, bodyLimitOf(settings))) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const textOfBody = async (request: IncomingMessage, settings: Settings): Promise<string> =>
  decodeText(await bytesOfBody(request, settings), charsetOf(request.headers['content-type']));

export const jsonOfBody = async (request: IncomingMessage, settings: Settings): Promise<Json> =>
  parseJson(await textOfBody(request, settings), { maxDepth: settings.maxDepth });
