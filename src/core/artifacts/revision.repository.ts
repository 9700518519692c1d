import { Injectable } from '@nestjs/common';
import type { FhirRelease } from '../../fhir/release.js';
import { visibilityCondition, type Caller } from '../access/permissions.js';
import { LARGEST_WHOLE } from '../storage/cutting.js';
import { Database } from '../storage/database.js';
import { storePieces } from '../storage/pieces.js';
import type { SqlValue } from '../storage/sql.js';
import { RevisionEntity, type RevisionChange } from './artifact.entities.js';
import { columnOfRevisions, piecedColumnOfRevisions } from './revision-column.js';
import type { Revision, StoredResource } from './stored-resource.js';

export interface HistoryEntry extends Revision {
  /** Its place among all revisions of all resources. */
  sequence: number;
  change: RevisionChange;
}

export interface HistoryFilter {
  fhir: FhirRelease;
  type?: string | undefined;
  key?: number | undefined;
  revision?: number | undefined;
  /** An instant in UTC, as `toISOString` writes it. */
  since?: string | undefined;
  /** A period in which the revision was the current one, its end excluded. */
  at?: { start: string; end: string } | undefined;
}

const JOINED = 'revision v JOIN resource r ON r.key = v.resource_key';

function conditionOf(caller: Caller, filter: HistoryFilter, before?: number): [string, SqlValue[]] {
  const replacedBefore = `SELECT 1 FROM revision n
    WHERE n.resource_key = v.resource_key AND n.revision = v.revision + 1 AND n.last_updated <= ?`;
  const terms = Object.entries({
    'r.fhir = ?': filter.fhir,
    'r.type = ?': filter.type,
    'v.resource_key = ?': filter.key,
    'v.revision = ?': filter.revision,
    'v.last_updated >= ?': filter.since,
    'v.last_updated < ?': filter.at?.end,
    [`NOT EXISTS (${replacedBefore})`]: filter.at?.start,
    'v.key < ?': before,
  }).filter((term): term is [string, string | number] => term[1] !== undefined);
  const sql = [visibilityCondition(caller, 'v.status'), ...terms.map(([term]) => term)].join(
    ' AND ',
  );
  return [sql, terms.map(([, value]) => value)];
}

/** The `revision` table: every body ever stored. Its rows never change. */
@Injectable()
export class RevisionRepository {
  constructor(private readonly database: Database) {}

  async append(
    resource: StoredResource,
    change: RevisionChange,
    bytes: Buffer | null,
  ): Promise<void> {
    const { key, revision, status, digest, size, lastUpdated } = resource;
    const { transaction } = this.database;
    const pieces = bytes && (await storePieces(transaction, bytes));
    const body = pieces === null ? bytes : Buffer.alloc(0);
    await transaction.insertAll(RevisionEntity, [
      { resourceKey: key, revision, change, status, digest, size, lastUpdated, body, pieces },
    ]);
  }

  /** In the order asked for. */
  async bodiesOf(revisions: readonly Revision[]): Promise<Buffer[]> {
    const readBy = (read: typeof piecedColumnOfRevisions) =>
      read<Buffer | null>(this.database, 'revision', 'body', revisions);
    // The plain query is quicker. A size is only a hint: a caller may have changed `revision` alone.
    const seemSmall = revisions.every(({ size }) => size <= LARGEST_WHOLE);
    let bodies = seemSmall ? await readBy(columnOfRevisions) : undefined;
    if (!bodies?.every((body) => body?.length)) bodies = await readBy(piecedColumnOfRevisions);
    return revisions.map(({ revision, type, id }, index) => {
      const body = bodies[index];
      if (!body?.length)
        throw new Error(
          `The body of ${type}/${id}, revision ${revision}, is missing or lacks a piece`,
        );
      return body;
    });
  }

  /** Newest first. */
  async history(
    caller: Caller,
    filter: HistoryFilter,
    count: number,
    before?: number,
  ): Promise<HistoryEntry[]> {
    const [condition, parameters] = conditionOf(caller, filter, before);
    const rows = await this.database.session.select<Omit<HistoryEntry, 'deleted'>>(
      `SELECT v.key AS sequence, r.key, r.fhir, r.type, r.id, v.revision, v.change, v.status, v.digest, v.size,
         v.last_updated AS "lastUpdated"
       FROM ${JOINED} WHERE ${condition} ORDER BY v.key DESC LIMIT ${count}`,
      parameters,
    );
    return rows.map((row) => ({ ...row, deleted: row.change === 'delete' }));
  }

  async count(caller: Caller, filter: HistoryFilter): Promise<number> {
    const [condition, parameters] = conditionOf(caller, filter);
    const sql = `SELECT COUNT(*) AS total FROM ${JOINED} WHERE ${condition}`;
    return Number(
      (await this.database.session.select<{ total: unknown }>(sql, parameters))[0]?.total,
    );
  }
}
