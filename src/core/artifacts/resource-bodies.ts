import { Injectable } from '@nestjs/common';
import type { Resource } from '../../fhir/json.js';
import { effortToCopy, parseStored } from '../../fhir/stored-json.js';
import { beginLargeWork, LARGE_EFFORT, spendEffort } from '../../fhir/work/request-scope.js';
import { Database } from '../storage/database.js';
import { FreshCache } from '../storage/fresh-cache.js';
import { joinedReads } from '../storage/joined-reads.js';
import { LookupSpace } from './lookup-space.js';
import { RevisionRepository } from './revision.repository.js';
import type { Revision } from './stored-resource.js';

// A larger body would keep the others of its query waiting.
const MAX_JOINED_BYTES = 256 * 1024;

export const bodyKeyOf = ({ key, revision }: Revision): string => `body ${key} ${revision}`;

/** The stored bytes of revisions. Whoever holds a `Revision` was already allowed to see it. */
@Injectable()
export class ResourceBodies {
  private readonly cache: FreshCache<Buffer>;
  private readonly loadSmall: (revision: Revision) => Promise<Buffer>;

  constructor(
    private readonly revisions: RevisionRepository,
    database: Database,
    space: LookupSpace,
  ) {
    this.cache = new FreshCache(database, space, (body) => body.length);
    this.loadSmall = joinedReads(database, (all) => revisions.bodiesOf(all));
  }

  bytesOf(revision: Revision): Promise<Buffer> {
    return this.cache.get(bodyKeyOf(revision), async () =>
      revision.size <= MAX_JOINED_BYTES
        ? this.loadSmall(revision)
        : ((await this.revisions.bodiesOf([revision]))[0] as Buffer),
    );
  }

  /** If it is cached. */
  bytesAtHand(bodyKey: string): Buffer | undefined {
    return this.cache.peek(bodyKey);
  }

  async resourceOf(revision: Revision): Promise<Resource> {
    // So that the main thread does not load what it is sure not to parse.
    if (effortToCopy(revision.size) > LARGE_EFFORT) beginLargeWork();
    return parseStored(await this.bytesOf(revision));
  }

  /** With one query at most. A list does not fill the cache, so it cannot push the lookups out. */
  async bytesOfAll(revisions: readonly Revision[]): Promise<Buffer[]> {
    const [only] = revisions;
    if (only !== undefined && revisions.length === 1) return [await this.bytesOf(only)];
    // Half, since nothing here decodes or scans them.
    spendEffort(effortToCopy(revisions.reduce((sum, { size }) => sum + size, 0)) / 2);
    const cached = revisions.map((revision) => this.cache.peek(bodyKeyOf(revision)));
    const loaded = (
      await this.revisions.bodiesOf(revisions.filter((_, index) => !cached[index]))
    ).reverse();
    return cached.map((body) => body ?? (loaded.pop() as Buffer));
  }
}
