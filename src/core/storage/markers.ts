import { Injectable } from '@nestjs/common';
import { Database } from './database.js';
import { MarkerEntity } from './marker.entity.js';

/** For work that a database needs once, however many instances start on it and however often. */
@Injectable()
export class Markers {
  constructor(private readonly database: Database) {}

  has(name: string): Promise<boolean> {
    return this.database.session.manager.existsBy(MarkerEntity, { name });
  }

  /** Does the work in one transaction, unless it was last done with this same `value`. */
  async once(name: string, value: string, work: () => Promise<void>): Promise<void> {
    await this.database.write(async ({ manager }) => {
      if (await manager.existsBy(MarkerEntity, { name, value })) return;
      await work();
      await manager.upsert(MarkerEntity, { name, value }, ['name']);
    });
  }
}
