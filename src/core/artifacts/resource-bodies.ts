import { Injectable } from '@nestjs/common';
import type { Resource } from '../../fhir/json.js';
import { parseStored } from '../../fhir/json-parser.js';
import { MEGABYTE, Settings } from '../../settings.js';
import { Database } from '../storage/database.js';
import { FreshCache } from '../storage/fresh-cache.js';
import { RevisionRepository } from './revision.repository.js';
import type { Revision } from './stored-resource.js';

const SHARE_OF_CACHE = 0.6;

const cacheKey = ({ key, revision }: Revision): string => `body ${key} ${revision}`;

/** The stored bytes of revisions. Whoever holds a `Revision` was already allowed to see it. */
@Injectable()
export class ResourceBodies {
  private readonly cache: FreshCache<Buffer>;

  constructor(
    private readonly revisions: RevisionRepository,
    database: Database,
    settings: Settings,
  ) {
    this.cache = new FreshCache(
      database,
      settings.cacheMb * MEGABYTE * SHARE_OF_CACHE,
      (body) => body.length,
    );
  }

  bytesOf(revision: Revision): Promise<Buffer> {
    return this.cache.get(
      cacheKey(revision),
      async () => (await this.revisions.bodiesOf([revision]))[0] as Buffer,
    );
  }

  async resourceOf(revision: Revision): Promise<Resource> {
    return parseStored(await this.bytesOf(revision));
  }

  /** With one query at most. A list does not fill the cache, so it cannot push the lookups out. */
  async bytesOfAll(revisions: readonly Revision[]): Promise<Buffer[]> {
    const [only] = revisions;
    if (only !== undefined && revisions.length === 1) return [await this.bytesOf(only)];
    const cached = revisions.map((revision) => this.cache.peek(cacheKey(revision)));
    const loaded = (
      await this.revisions.bodiesOf(revisions.filter((_, index) => !cached[index]))
    ).reverse();
    return cached.map((body) => body ?? (loaded.pop() as Buffer));
  }
}
