// For answers that are remembered. The others are compressed by Fastify as they go out.
import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { CachedAnswer } from './lookup-cache.js';

export const GZIP_OPTIONS = { level: 1 };

const GZIP_ACCEPTED = /(?:^|,)\s*gzip\s*(?:,|$|;\s*q=(?!0(?:\.0*)?\s*(?:,|$)))/i;
const WORTH_COMPRESSING_BYTES = 1024;

/** Nothing, for a caller who takes another encoding but not gzip. Its answers are not remembered. */
export function encodingFor({ headers }: IncomingMessage): 'gzip' | 'identity' | undefined {
  const accepted = headers['accept-encoding'] ?? 'identity';
  if (accepted === 'identity') return accepted;
  return GZIP_ACCEPTED.test(accepted) ? 'gzip' : undefined;
}

export async function compressedFor(
  request: IncomingMessage,
  answer: CachedAnswer,
): Promise<CachedAnswer> {
  const { headers, bytes } = answer;
  if (encodingFor(request) !== 'gzip' || bytes.length < WORTH_COMPRESSING_BYTES) return answer;
  return {
    ...answer,
    headers: { vary: 'accept-encoding', ...headers, 'content-encoding': 'gzip' },
    // A copy, since zlib gives a view of a larger block.
    bytes: Buffer.from(await promisify(gzip)(bytes, GZIP_OPTIONS)),
  };
}
