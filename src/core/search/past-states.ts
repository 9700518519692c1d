import { Injectable } from '@nestjs/common';
import { Refusal } from '../../fhir/errors.js';
import { Settings } from '../../settings.js';
import { orderVersions } from '../../versioning/ordering.js';
import { ResourceBodies } from '../artifacts/resource-bodies.js';
import { asStored, RESOURCE_COLUMNS } from '../artifacts/resource.repository.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { metadataOf } from '../artifacts/writing/artifact-metadata.js';
import { Database } from '../storage/database.js';
import { listOf, Sql, sql } from '../storage/sql.js';
import type { PastState } from './sorting.js';

const MAX_CHANGED = 1500;

/** A moment, by the newest revision and the newest resource that there were. */
export interface Snapshot {
  revision: number;
  resource: number;
}

class CursorExpired extends Refusal {
  constructor() {
    super('gone', {
      code: 'expired',
      message: 'Too much has changed since the first page of this search. Start it again.',
    });
  }
}

const COLUMNS = new Sql(RESOURCE_COLUMNS);

/**
 * An edit could move a resource from one side of a cursor to the other. So later pages sort what has
 * changed by the values that it had when the first page was read, which its revisions still hold.
 */
@Injectable()
export class PastStates {
  constructor(
    private readonly database: Database,
    private readonly bodies: ResourceBodies,
    private readonly settings: Settings,
  ) {}

  /** How the resources that were there at the snapshot, and have changed since, were then. */
  async at(snapshot: Snapshot, withRanks: boolean): Promise<PastState[]> {
    const changed = await this.select<{
      pastRevision: number;
      pastUpdate: string;
      change: string;
    }>(sql`
      SELECT ${COLUMNS}, v.revision AS "pastRevision", v.last_updated AS "pastUpdate", v.change
      FROM resource r JOIN revision v ON v.key =
        (SELECT MAX(key) FROM revision WHERE resource_key = r.key AND key <= ${snapshot.revision})
      WHERE r.key IN (SELECT resource_key FROM revision WHERE key > ${snapshot.revision})`);

    const pasts: PastState[] = [];
    for (const { pastRevision, pastUpdate, change, ...now } of changed) {
      const then = {
        ...now,
        revision: pastRevision,
        lastUpdated: pastUpdate,
        deleted: change === 'delete',
      };
      const resource = then.deleted
        ? { resourceType: then.type }
        : await this.bodies.resourceOf(then);
      const { metadata } = await metadataOf(resource, then.fhir, this.settings.fhirPathBudget());
      pasts.push({ stored: { ...then, ...metadata, rank: 0 }, resource });
    }
    return withRanks ? this.ranked(pasts, snapshot) : pasts;
  }

  /** Any write to a url can shift the ranks of all its versions. */
  private async ranked(changed: PastState[], snapshot: Snapshot): Promise<PastState[]> {
    const pastUrls = ['', ...changed.flatMap(({ stored }) => stored.url ?? [])];
    const neighbours = await this.select(sql`
      SELECT ${COLUMNS} FROM resource r
      WHERE r.fhir IN ('r4', 'r4b', 'r5') AND r.key <= ${snapshot.resource} AND NOT r.deleted
        AND r.key NOT IN (SELECT resource_key FROM revision WHERE key > ${snapshot.revision})
        AND (r.url IN (${listOf(pastUrls)}) OR r.url IN
          (SELECT n.url FROM revision v JOIN resource n ON n.key = v.resource_key WHERE v.key > ${snapshot.revision}))`);

    const pasts = [...changed, ...neighbours.map((stored) => ({ stored }))];
    const lines = new Map<string, StoredResource[]>();
    for (const { stored } of pasts) {
      const name = `${stored.fhir} ${stored.url ?? ''}`;
      if (stored.url !== null) lines.set(name, [...(lines.get(name) ?? []), stored]);
    }
    for (const versions of lines.values()) {
      const { newestFirst } = await orderVersions(versions, this.settings.fhirPathBudget());
      newestFirst.toReversed().forEach((stored, rank) => (stored.rank = rank));
    }
    return pasts;
  }

  private async select<Extra>(query: Sql): Promise<(StoredResource & Extra)[]> {
    const rows = await this.database.session.select<StoredResource & Extra>(
      `${query.text} LIMIT ${MAX_CHANGED + 1}`,
      query.parameters,
    );
    if (rows.length > MAX_CHANGED) throw new CursorExpired();
    return rows.map(asStored);
  }
}
