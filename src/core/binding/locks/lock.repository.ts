import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { effortToReadRecords } from '../../../fhir/stored-json.js';
import { spendEffort } from '../../../fhir/work/request-scope.js';
import { MEGABYTE, Settings } from '../../../settings.js';
import { Database } from '../../storage/database.js';
import { FreshCache } from '../../storage/fresh-cache.js';
import { chunksOf } from '../../storage/session.js';
import type { Binding } from '../bindings.js';
import { digestOfLock, parseLock, serializeLock, type Lock } from './lock.js';
import { LockEntity, type LockRow } from './lock.entity.js';

const SHARE_OF_CACHE = 0.1;
const BYTES_PER_REFERENCE = 500;

/** Locks, by the key of the release. A row is written once. */
@Injectable()
export class LockRepository {
  private readonly cache: FreshCache<Lock>;

  constructor(
    private readonly database: Database,
    { cacheMb }: Settings,
  ) {
    this.cache = new FreshCache(
      database,
      cacheMb * MEGABYTE * SHARE_OF_CACHE,
      ({ references }) => references.length * BYTES_PER_REFERENCE,
    );
  }

  async add(
    { key }: { key: number },
    references: readonly Binding[],
    origin: Pick<LockRow, 'draftDigest' | 'reconstructed'>,
  ): Promise<void> {
    await this.database.transaction.manager.insert(LockEntity, {
      resourceKey: key,
      digest: digestOfLock(references),
      content: serializeLock(references),
      lockedAt: new Date().toISOString(),
      ...origin,
    });
  }

  /** With one query for all that are not cached. What was published elsewhere has none. */
  async ofAll(releases: readonly { key: number }[]): Promise<Map<number, Lock>> {
    const locks = new Map<number, Lock>();
    const unknown = [...new Set(releases.map(({ key }) => key))].filter((key) => {
      const cached = this.cache.peek(`lock ${key}`);
      if (cached !== undefined) locks.set(key, cached);
      return cached === undefined;
    });
    for (const chunk of chunksOf(unknown)) {
      const where = { resourceKey: In(chunk) };
      const rows = await this.database.session.manager.findBy(LockEntity, where);
      spendEffort(effortToReadRecords(rows.map(({ content }) => content)));
      for (const row of rows) {
        const { resourceKey, digest, reconstructed, lockedAt, content } = row;
        const read = () =>
          Promise.resolve({ digest, reconstructed, lockedAt, ...parseLock(content) });
        locks.set(resourceKey, await this.cache.get(`lock ${resourceKey}`, read));
      }
    }
    return locks;
  }

  /** Of the draft that a release was made from. Nothing if it has no lock. */
  async draftDigestOf({ key }: { key: number }): Promise<string | null | undefined> {
    const row = await this.database.session.manager.findOne(LockEntity, {
      select: { resourceKey: true, draftDigest: true },
      where: { resourceKey: key },
    });
    return row?.draftDigest;
  }

  /** What the audit log says was released here and has no lock, oldest first. */
  async unlockedReleases(): Promise<number[]> {
    const rows = await this.database.session.select<{ key: number }>(
      `SELECT r.key FROM audit a JOIN resource r ON r.fhir = a.fhir AND r.type = a.type AND r.id = a.id
       WHERE a.action = 'release' AND NOT r.deleted
         AND NOT EXISTS (SELECT 1 FROM release_lock l WHERE l.resource_key = r.key) ORDER BY a.key`,
    );
    return rows.map(({ key }) => key);
  }
}
