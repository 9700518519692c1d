import { Injectable } from '@nestjs/common';
import { In, LessThan } from 'typeorm';
import type { FhirRelease } from '../../../fhir/release.js';
import { isReleased } from '../../../versioning/status.js';
import { ResourceRepository } from '../../artifacts/resource.repository.js';
import { isArtifact, type StoredResource } from '../../artifacts/stored-resource.js';
import { WriteHooks, type WriteHook } from '../../artifacts/writing/write-hooks.js';
import { Database } from '../../storage/database.js';
import { selectListOf } from '../../storage/entity-sql.js';
import { chunksOf, placeholders } from '../../storage/session.js';
import { WHOLE_GRAPH } from '../graph/graph.repository.js';
import { ChangeSet, type ChangeSetEntry } from './change-set.js';
import {
  ChangeSetEntity,
  ChangeSetEntryEntity,
  type ChangeSetRow,
  type EntryRow,
  type EntrySource,
} from './change-set.entities.js';

export interface ChangeSetFilter {
  status?: ChangeSetRow['status'] | undefined;
  guide?: string | undefined;
  fhir?: FhirRelease | undefined;
}

@Injectable()
export class ChangeSetRepository implements WriteHook {
  constructor(
    private readonly database: Database,
    private readonly resources: ResourceRepository,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'core');
  }

  /** Another resource may come to have a deleted draft's key. */
  async deleted(stored: StoredResource): Promise<void> {
    if (!isReleased(stored))
      await this.database.transaction.run('DELETE FROM change_set_entry WHERE resource_key = ?', [
        stored.key,
      ]);
  }

  async byKey(key: number): Promise<ChangeSet | undefined> {
    const row = await this.database.session.manager.findOneBy(ChangeSetEntity, { key });
    return row ? this.withEntries(row) : undefined;
  }

  /** Newest first. */
  list(filter: ChangeSetFilter, count: number, before?: number): Promise<ChangeSetRow[]> {
    const conditions = Object.entries({ ...filter, key: before && LessThan(before) });
    return this.database.session.manager.find(ChangeSetEntity, {
      where: Object.fromEntries(conditions.filter(([, value]) => value !== undefined)),
      order: { key: 'DESC' },
      take: count,
    });
  }

  /** The one that ended last, which need not be the one that was opened last. */
  async lastReleasedOf(fhir: FhirRelease, guide: string): Promise<ChangeSet | undefined> {
    const row = await this.database.session.manager.findOne(ChangeSetEntity, {
      where: { fhir, guide, status: 'released' },
      order: { updatedAt: 'DESC' },
    });
    return row ? this.withEntries(row) : undefined;
  }

  async withEntries(row: ChangeSetRow): Promise<ChangeSet> {
    const rows = await this.database.session.select<EntryRow>(
      `SELECT ${selectListOf(ChangeSetEntryEntity, 'e')} FROM change_set_entry e
       WHERE e.change_set_key = ? ORDER BY e.resource_key`,
      [row.key],
    );
    const stored = await this.resources.byKeys(rows.map(({ resourceKey }) => resourceKey));
    const byKey = new Map(stored.map((resource) => [resource.key, resource]));
    const entries = rows.flatMap(({ changeSetKey, resourceKey, source, ...entry }) => {
      const resource = byKey.get(resourceKey);
      if (resource?.deleted !== false) return [];
      return {
        ...entry,
        resource,
        source: source ? (JSON.parse(source) as EntrySource) : undefined,
      };
    });
    return new ChangeSet(row, entries);
  }

  /** By each artifact's key: the open change set that a draft is in, or the one that released it. */
  async keysHolding(artifacts: readonly StoredResource[]): Promise<Map<number, number>> {
    const found = new Map<number, number>();
    for (const chunk of chunksOf([
      ...new Set(artifacts.filter(isArtifact).map(({ key }) => key)),
    ])) {
      const rows = await this.database.session.select<{ key: number; changeSet: number }>(
        `SELECT e.resource_key AS key, c.key AS "changeSet"
         FROM change_set_entry e JOIN change_set c ON c.key = e.change_set_key
         WHERE e.resource_key IN (${placeholders(chunk)}) AND e.change <> 'unchanged' AND c.status <> 'closed'`,
        chunk,
      );
      for (const { key, changeSet } of rows) found.set(key, changeSet);
    }
    return found;
  }

  /** As `keysHolding`. Each change set is read once. */
  async holding(artifacts: readonly StoredResource[]): Promise<Map<number, ChangeSet>> {
    const keys = await this.keysHolding(artifacts);
    const changeSets = new Map<number, ChangeSet>();
    for (const chunk of chunksOf([...new Set(keys.values())]))
      for (const row of await this.database.session.manager.findBy(ChangeSetEntity, {
        key: In(chunk),
      }))
        changeSets.set(row.key, await this.withEntries(row));
    return new Map(
      [...keys].map(([key, changeSet]) => [key, changeSets.get(changeSet) as ChangeSet]),
    );
  }

  async insert(row: Omit<ChangeSetRow, 'key'>): Promise<ChangeSetRow> {
    const { identifiers } = await this.database.transaction.manager.insert(ChangeSetEntity, {
      ...row,
    });
    return { ...row, key: identifiers[0]?.key as number };
  }

  /** With `entries`, those take the place of all that it had. */
  async update(row: ChangeSetRow, entries?: readonly ChangeSetEntry[]): Promise<ChangeSetRow> {
    const { transaction } = this.database;
    const { key, ...columns } = { ...row, updatedAt: new Date().toISOString() };
    transaction.changed.add(WHOLE_GRAPH);
    await transaction.manager.update(ChangeSetEntity, key, columns);
    if (entries !== undefined) {
      await transaction.run('DELETE FROM change_set_entry WHERE change_set_key = ?', [key]);
      await transaction.insertAll(
        ChangeSetEntryEntity,
        entries.map(({ resource, source, ...entry }) => ({
          ...entry,
          changeSetKey: key,
          resourceKey: resource.key,
          source: source ? JSON.stringify(source) : null,
        })),
      );
    }
    return { key, ...columns };
  }
}
