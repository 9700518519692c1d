import { Injectable } from '@nestjs/common';
import type { FhirRelease } from '../../fhir/release.js';
import { asStored, RESOURCE_COLUMNS } from '../artifacts/resource.repository.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Database } from '../storage/database.js';
import { chunksOf } from '../storage/session.js';
import { allOf, anyOf, joined, listOf, Sql, sql } from '../storage/sql.js';
import { byResource } from './criteria.js';
import type { Cursor } from './cursor.js';
import { headOf } from './index/index-text.js';
import { asSortValue, type PastState, type SortKey, type SortValue } from './sorting.js';

export interface Match {
  stored: StoredResource;
  /** Where a page that ends here is to go on. */
  cursor: Cursor;
}

export interface Link {
  /** Of the resource that holds it. */
  key: number;
  /** `Type/id`, or a url. */
  target: string;
  version?: string | null | undefined;
}

/** All that a reference can name a resource by. */
export type Named = Pick<StoredResource, 'key' | 'fhir' | 'type' | 'id' | 'url'>;

/** A row of the index, with the key and the versions of its resource. */
interface IndexedValue extends Pick<StoredResource, 'key' | 'fhir' | 'version'> {
  text: string;
  exact: string | null;
  system: string | null;
}

/** What one step of a deferred criterion may read. Its queries give one row more, if there is one. */
export const MAX_STEP_ROWS = 100_000;
const STEP_LIMIT = new Sql(`LIMIT ${MAX_STEP_ROWS + 1}`);

/** There may be more keys than a statement can have parameters. */
export const hasKeyIn = (keys: readonly number[]): Sql =>
  new Sql(keys.length === 0 ? 'FALSE' : `r.key IN (${[...new Set(keys)].join()})`);

export type Facet = 'type' | 'status' | 'publisher' | 'fhir';

const MAX_FACET_VALUES = 1000;
const NEWEST_REVISION = '(SELECT COALESCE(MAX(key), 0) FROM revision)';
const LINK_COLUMNS = sql`v.resource_key AS key, COALESCE(v.whole, v.head) AS target, v.system AS version`;

function columnAsOf(key: SortKey, pasts: readonly PastState[]): Sql {
  const cases = pasts.flatMap((past) => {
    const value = key.valueIn(past);
    return value === undefined
      ? []
      : sql`WHEN ${new Sql(String(past.stored.key))} THEN ${asSortValue(value, key)}`;
  });
  return cases.length === 0
    ? key.column
    : sql`CASE r.key ${joined(cases, ' ')} ELSE ${key.column} END`;
}

function isAfter(keys: readonly SortKey[], [lastKey, values]: Cursor): Sql {
  const compare = (operator: (key: SortKey) => string) =>
    keys.map(
      (key, index) =>
        sql`${new Sql(`s${index} ${operator(key)}`)} ${asSortValue(values[index] ?? '', key)}`,
    );
  const equal = compare(() => '=');
  const beyond = [...compare(({ descending }) => (descending ? '<' : '>')), sql`key > ${lastKey}`];
  return anyOf(beyond.map((step, index) => allOf([...equal.slice(0, index), step])));
}

/** Queries over the search tables. Each `condition` is on the table `resource` under the alias `r`. */
@Injectable()
export class SearchRepository {
  constructor(private readonly database: Database) {}

  async page(
    condition: Sql,
    keys: readonly SortKey[],
    { count, offset = 0 }: { count: number; offset?: number | undefined },
    after?: Cursor,
    pasts: readonly PastState[] = [],
  ): Promise<Match[]> {
    await this.database.openTransaction?.settle();
    const sortColumns = keys.map(
      (key, index) => sql`, ${columnAsOf(key, pasts)} AS ${new Sql(`s${index}`)}`,
    );
    const order = keys
      .map(({ descending }, index) => `s${index}${descending ? ' DESC' : ''}, `)
      .join('');
    // As a parameter, it would make SQLite prepare the statement anew each time.
    const limit = new Sql(count.toFixed() + (offset > 0 ? ` OFFSET ${offset.toFixed()}` : ''));
    type Row = StoredResource & { newestRevision: number; newestResource: number } & Record<
        `s${number}`,
        SortValue
      >;
    const rows = await this.select<Row>(sql`
      SELECT *, ${new Sql(NEWEST_REVISION)} AS "newestRevision", (SELECT MAX(key) FROM resource) AS "newestResource"
      FROM (SELECT ${new Sql(RESOURCE_COLUMNS)}${joined(sortColumns, '')} FROM resource r WHERE ${condition}) AS found
      WHERE ${after === undefined ? sql`TRUE` : isAfter(keys, after)}
      ORDER BY ${new Sql(order)} key LIMIT ${limit}`);
    return rows.map((row) => ({
      stored: asStored(row),
      cursor: [
        row.key,
        keys.map((_, index) => row[`s${index}`] ?? ''),
        after?.[2] ?? row.newestRevision,
        after?.[3] ?? row.newestResource,
      ],
    }));
  }

  async newestRevision(): Promise<number | undefined> {
    return (await this.select<{ key: number }>(new Sql(`SELECT ${NEWEST_REVISION} AS key`)))[0]
      ?.key;
  }

  async count(condition: Sql): Promise<number> {
    return Number(
      (
        await this.select<{ total: unknown }>(
          sql`SELECT COUNT(*) AS total FROM resource r WHERE ${condition}`,
        )
      )[0]?.total,
    );
  }

  /** The most frequent first. */
  async countBy(facet: Facet, condition: Sql): Promise<{ value: string | null; count: number }[]> {
    const column = new Sql(`r.${facet}`);
    const rows = await this.select<{ value: string | null; total: unknown }>(sql`
      SELECT ${column} AS value, COUNT(*) AS total FROM resource r WHERE ${condition}
      GROUP BY ${column} ORDER BY total DESC, ${column} NULLS LAST LIMIT ${MAX_FACET_VALUES}`);
    return rows.map(({ value, total }) => ({ value, count: Number(total) }));
  }

  /** What some resources refer to by these parameters. */
  async linksFrom(keys: readonly number[], codes: readonly string[]): Promise<Link[]> {
    if (keys.length === 0 || codes.length === 0) return [];
    return this.select<Link>(sql`
      SELECT ${LINK_COLUMNS} FROM search_value v
      WHERE v.resource_key IN (${listOf(keys)}) AND v.param || '' IN (${listOf(codes)})
      ORDER BY v.resource_key, v.param, v.head, v.system NULLS FIRST`);
  }

  /** The references by these parameters to any of the targets, in resources that meet the condition. */
  async linksTo(
    fhir: FhirRelease,
    targets: readonly string[],
    codes: readonly string[],
    condition: Sql,
  ): Promise<Link[]> {
    const links: Link[][] = [];
    for (const chunk of chunksOf(codes.length === 0 ? [] : targets)) {
      links.push(
        await this.select<Link>(sql`
        SELECT ${LINK_COLUMNS} FROM search_value v CROSS JOIN resource r
        WHERE v.param IN (${listOf(codes)}) AND v.head IN (${listOf(chunk.map(headOf))})
          AND r.key = v.resource_key AND r.fhir = ${fhir} AND ${condition} ORDER BY v.resource_key`),
      );
    }
    return links.flat();
  }

  namesOf(condition: Sql): Promise<Named[]> {
    return this.select(
      sql`SELECT r.key, r.fhir, r.type, r.id, r.url FROM resource r WHERE ${condition} ${STEP_LIMIT}`,
    );
  }

  /** What the resources that meet the condition refer to by one parameter. */
  targetsOf(code: string, condition: Sql): Promise<(Link & { fhir: FhirRelease })[]> {
    return this.select(sql`
      SELECT r.fhir, ${LINK_COLUMNS}
      FROM resource r CROSS JOIN ${byResource(sql`v`, this.database.dialect)}
      WHERE ${condition} AND v.resource_key = r.key AND v.param = ${code} AND v.head IS NOT NULL
      ${STEP_LIMIT}`);
  }

  /** `index` names the table `search_value` as `v`, and `row` is the condition on it. */
  valuesWhere(index: Sql, row: Sql, condition: Sql): Promise<IndexedValue[]> {
    return this.select(sql`
      SELECT r.key, r.fhir, r.version, COALESCE(v.whole, v.head) AS text, v.exact, v.system
      FROM ${index} CROSS JOIN resource r
      WHERE ${row} AND r.key = v.resource_key AND ${condition} ${STEP_LIMIT}`);
  }

  private select<Row>({ text, parameters }: Sql): Promise<Row[]> {
    return this.database.session.select<Row>(text, parameters);
  }
}
