import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Resource } from '../../fhir/json.js';
import { MEGABYTE, Settings } from '../../settings.js';
import { ResourceBodies } from '../artifacts/resource-bodies.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { isTerminologyType } from './lookup.js';

const SHARE_OF_CACHE = 0.5;
const IDLE_MS = 5 * 60_000;

/**
 * Keeps value sets and code systems parsed while they are in use. Their indexes are kept with the
 * parsed objects, so these are shared and must not be changed.
 */
@Injectable()
export class TerminologyBodies {
  private readonly parsed: LRUCache<string, Resource>;

  constructor(
    private readonly bodies: ResourceBodies,
    { cacheMb }: Settings,
  ) {
    this.parsed = new LRUCache({
      maxSize: Math.max(1, Math.floor(cacheMb * MEGABYTE * SHARE_OF_CACHE)),
      ttl: IDLE_MS,
      ttlAutopurge: true,
      updateAgeOnGet: true,
    });
  }

  /** Any other type is parsed each time. */
  async resourceOf(stored: StoredResource): Promise<Resource> {
    const { type, key, revision, digest, size } = stored;
    if (!isTerminologyType(type)) return this.bodies.resourceOf(stored);
    // A transaction that fails gives its keys and revisions out again.
    const name = `${key} ${revision} ${digest}`;
    let resource = this.parsed.get(name);
    if (resource === undefined) {
      resource = await this.bodies.resourceOf(stored);
      this.parsed.set(name, resource, { size: Math.max(1, size) });
    }
    return resource;
  }
}
