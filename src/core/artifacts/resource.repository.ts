import { Injectable } from '@nestjs/common';
import { FHIR_RELEASES, type FhirRelease } from '../../fhir/release.js';
import { Database } from '../storage/database.js';
import { insertedColumnsOf, jsonOfRow, selectListOf } from '../storage/entity-sql.js';
import { chunksOf, placeholders } from '../storage/session.js';
import type { SqlValue } from '../storage/sql.js';
import { ResourceEntity } from './artifact.entities.js';
import type { Address, StoredResource } from './stored-resource.js';

/** The select list that `asStored` reads, for the table `resource` under the alias `r`. */
export const RESOURCE_COLUMNS = selectListOf(ResourceEntity, 'r');

/** SQLite gives a boolean as a number. */
export function asStored<Row extends { deleted: boolean | number }>(
  row: Row,
): Row & { deleted: boolean } {
  return Object.assign(row, { deleted: Boolean(row.deleted) });
}

export type NewResource = Omit<StoredResource, 'key' | 'rank'>;

/** The versions of one url, and the summary of their order as JSON. */
export interface Versions {
  rows: StoredResource[];
  orderSummary: string | null;
}

/** How a url's versions were ordered, and the ranks that have changed. */
export interface Order {
  url: string;
  orderSummary: string;
  ranks: [key: number, rank: number][];
}

const COLUMNS = insertedColumnsOf(ResourceEntity);

/** With their places among the values. The address never changes, and only `saveOrders` sets a rank. */
const EDITED = COLUMNS.columns
  .map((column, index) => [column, index] as const)
  .filter(([column]) => !['fhir', 'type', 'id', 'rank'].includes(column));

/** The `resource` table. It knows nothing of who may see what, and it gives deleted rows too. */
@Injectable()
export class ResourceRepository {
  private readonly asJson: string;

  constructor(private readonly database: Database) {
    this.asJson = jsonOfRow(ResourceEntity, 'r', database.dialect);
  }

  async byAddress({ fhir, type, id }: Address): Promise<StoredResource | undefined> {
    return (await this.where('r.fhir = ? AND r.type = ? AND r.id = ?', [fhir, type, id]))[0];
  }

  async byCanonical(
    fhir: FhirRelease,
    url: string,
    version: string,
  ): Promise<StoredResource | undefined> {
    return (
      await this.where('r.fhir = ? AND r.url = ? AND r.version = ?', [fhir, url, version])
    )[0];
  }

  async byOrigin(origin: string): Promise<StoredResource | undefined> {
    return (await this.where('r.origin = ? AND NOT r.deleted ORDER BY r.key DESC', [origin]))[0];
  }

  async byKeys(keys: readonly number[]): Promise<StoredResource[]> {
    const found: StoredResource[] = [];
    for (const chunk of chunksOf(keys))
      found.push(...(await this.where(`r.key IN (${placeholders(chunk)})`, chunk)));
    return found;
  }

  /** Those of the texts that are the `Type/id` of a resource. */
  async byReferences(fhir: FhirRelease, references: readonly string[]): Promise<StoredResource[]> {
    const wanted = new Set(
      references.filter((reference) => /^[A-Za-z]+\/[A-Za-z0-9.-]+$/.test(reference)),
    );
    const found: StoredResource[] = [];
    for (const chunk of chunksOf([...wanted])) {
      const [types = [], ids = []] = [0, 1].map((part) => [
        ...new Set(chunk.map((text) => text.split('/')[part] ?? '')),
      ]);
      found.push(
        ...(await this.where(
          `r.fhir = ? AND r.type IN (${placeholders(types)}) AND r.id IN (${placeholders(ids)})`,
          [fhir, ...types, ...ids],
        )),
      );
    }
    return found.filter(({ type, id }) => wanted.has(`${type}/${id}`));
  }

  /** Every resource that is not deleted, a few at a time. */
  async *all(): AsyncGenerator<StoredResource> {
    for (let after: number | undefined = 0; after !== undefined;) {
      const page: StoredResource[] = await this.where(
        'r.key > ? AND NOT r.deleted ORDER BY r.key LIMIT 500',
        [after],
      );
      yield* page;
      after = page.at(-1)?.key;
    }
  }

  /** In the order of their urls. */
  async activeStartingWith(starts: readonly string[]): Promise<StoredResource[]> {
    const found = new Map<number, StoredResource>();
    const condition = `r.fhir IN (${placeholders(FHIR_RELEASES)}) AND r.url >= ? AND r.url < ?
      AND r.status = 'active' ORDER BY r.url, r.key`;
    for (const start of starts.toSorted())
      for (const row of await this.where(condition, [
        ...FHIR_RELEASES,
        start,
        `${start}\u{10FFFF}`,
      ]))
        found.set(row.key, row);
    return [...found.values()];
  }

  async versionsOf(fhir: FhirRelease, urls: readonly string[]): Promise<StoredResource[]> {
    return [...(await this.versionsByUrl(fhir, urls)).values()].flatMap(({ rows }) => rows);
  }

  /** Has an entry for each of the urls. A url is read by one statement, so that its rows and its summary agree. */
  async versionsByUrl(fhir: FhirRelease, urls: readonly string[]): Promise<Map<string, Versions>> {
    const byUrl = new Map<string, Versions>(
      urls.map((url) => [url, { rows: [], orderSummary: null }]),
    );
    // No stored url holds a NUL, and PostgreSQL would refuse the question.
    for (const chunk of chunksOf([...byUrl.keys()].filter((url) => !url.includes('\0')))) {
      const rows = await this.database.session.select<{ json: string; summary: string | null }>(
        `SELECT ${this.asJson} AS json, l.verdict AS summary FROM resource r
         LEFT JOIN version_line l ON l.fhir = r.fhir AND l.url = r.url
         WHERE r.fhir = ? AND r.url IN (${placeholders(chunk)})`,
        [fhir, ...chunk],
      );
      for (const { json, summary } of rows) {
        const row = asStored(JSON.parse(json) as StoredResource);
        const versions = byUrl.get(row.url ?? '');
        versions?.rows.push(row);
        if (versions) versions.orderSummary = summary;
      }
    }
    return byUrl;
  }

  async insert(resource: NewResource): Promise<StoredResource> {
    const row = { ...resource, rank: 0 };
    return { ...row, key: await this.database.transaction.insert(ResourceEntity, row) };
  }

  async update(resource: StoredResource): Promise<StoredResource> {
    const values = COLUMNS.valuesOf(resource);
    await this.database.transaction.run(
      `UPDATE resource SET ${EDITED.map(([column]) => `${column} = ?`).join(', ')} WHERE key = ?`,
      [...EDITED.map(([, index]) => values[index] ?? null), resource.key],
    );
    return resource;
  }

  async saveOrders(fhir: FhirRelease, orders: readonly Order[]): Promise<void> {
    const { transaction } = this.database;
    for (const chunk of chunksOf(
      orders.flatMap(({ ranks }) => ranks),
      200,
    )) {
      const cases = chunk.map(([key, rank]) => `WHEN ${key} THEN ${rank}`).join(' ');
      const keys = chunk.map(([key]) => key).join(', ');
      await transaction.run(
        `UPDATE resource SET rank = CASE key ${cases} END WHERE key IN (${keys})`,
      );
    }
    await transaction.run(
      `INSERT INTO version_line (fhir, url, verdict) VALUES ${orders.map(() => '(?, ?, ?)').join(', ')}
       ON CONFLICT (fhir, url) DO UPDATE SET verdict = excluded.verdict`,
      orders.flatMap(({ url, orderSummary }) => [fhir, url, orderSummary]),
    );
  }

  private async where(condition: string, parameters: SqlValue[]): Promise<StoredResource[]> {
    const sql = `SELECT ${RESOURCE_COLUMNS} FROM resource r WHERE ${condition}`;
    return (await this.database.session.select<StoredResource>(sql, parameters)).map(asStored);
  }
}
