import type { IncomingHttpHeaders } from 'node:http';
import { tagsIn } from '../../core/artifacts/entity-tags.js';
import type { CachedAnswer } from './lookup-cache.js';

const ABOUT_THE_BODY = new Set(['content-type', 'content-encoding']);

/** The headers of a 304, if the caller holds this answer already. */
export function notModified(
  { 'if-none-match': held }: IncomingHttpHeaders,
  { headers, isConditional }: Omit<CachedAnswer, 'bytes'>,
): Record<string, string> | undefined {
  if (held === undefined || !isConditional) return undefined;
  const [own] = tagsIn(headers.etag ?? '');
  if (!tagsIn(held).some((tag) => tag === '*' || tag === own)) return undefined;
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !ABOUT_THE_BODY.has(name)));
}
