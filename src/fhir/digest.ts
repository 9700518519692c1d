import { createHash } from 'node:crypto';
import { asObject, stringifySorted, type Resource } from './json.js';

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
  return createHash('sha256').update(stringifySorted(content)).digest('hex');
}
