import { createHash } from 'node:crypto';
import { asObject, stringifySorted, type Resource } from './json.js';

export const sha256 = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex');

/**
 * The SHA-256 of a resource's content: all but its id, `meta.versionId`, `meta.lastUpdated`, white
 * space and the order of keys. Digests are stored, so this must never change.
 */
export function digestOf(resource: Resource): string {
  const { versionId, lastUpdated, ...meta } = asObject(resource.meta) ?? {};
  const content = {
    ...resource,
    id: undefined,
    meta: Object.keys(meta).length > 0 ? meta : undefined,
  };
  return sha256(stringifySorted(content));
}
