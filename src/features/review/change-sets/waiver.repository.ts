import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { isArtifact, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { WriteHooks, type WriteHook } from '../../../core/artifacts/writing/write-hooks.js';
import { Database } from '../../../core/storage/database.js';
import { isReleased } from '../../../versioning/status.js';
import { WaiverEntity, type WaiverRow } from './waiver.entity.js';

@Injectable()
export class WaiverRepository implements WriteHook {
  constructor(
    private readonly database: Database,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'feature');
  }

  /** Another resource may come to have a deleted draft's key. */
  async deleted(stored: StoredResource): Promise<void> {
    if (isArtifact(stored) && !isReleased(stored))
      await this.database.transaction.manager.delete(WaiverEntity, { resourceKey: stored.key });
  }

  /** Oldest first. */
  async ofChangeSets(keys: readonly number[]): Promise<WaiverRow[]> {
    if (keys.length === 0) return [];
    return this.database.session.manager.find(WaiverEntity, {
      where: { changeSetKey: In([...new Set(keys)]) },
      order: { at: 'ASC', id: 'ASC' },
    });
  }

  async add(waiver: WaiverRow): Promise<void> {
    await this.database.transaction.manager.insert(WaiverEntity, waiver);
  }

  async remove({ id }: WaiverRow): Promise<void> {
    await this.database.transaction.manager.delete(WaiverEntity, { id });
  }
}
