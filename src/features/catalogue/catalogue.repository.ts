import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { WHOLE_GRAPH } from '../../core/binding/graph/graph.repository.js';
import { wordsOf } from '../../core/search/index/words.js';
import { Search } from '../../core/search/search.js';
import type { Facet } from '../../core/search/search.repository.js';
import { Database } from '../../core/storage/database.js';
import { FreshCache } from '../../core/storage/fresh-cache.js';
import { allOf, Sql, sql } from '../../core/storage/sql.js';
import { BadParameter } from '../../fhir/errors.js';
import { FHIR_RELEASES } from '../../fhir/release.js';
import { MEGABYTE, Settings } from '../../settings.js';
import { preferenceOf, STATUSES } from '../../versioning/status.js';

const FACETS: readonly Facet[] = ['type', 'status', 'fhir', 'publisher'];
const MAX_FACET_VALUES = 200;
const SHARE_OF_CACHE = 1 / 32;

/** What the versions of one url share. An artifact with no url stands alone. */
const LINE = new Sql(`r.fhir || COALESCE(' ' || r.url, '#' || CAST(r.key AS TEXT))`);
const PREFERENCE = new Sql(
  `CASE r.status ${STATUSES.map((status) => `WHEN '${status}' THEN ${preferenceOf({ status })}`).join(' ')} END`,
);

export type CatalogueOrder = 'title' | 'recent';
export type CatalogueFilter = Partial<Record<Facet | 'text', string>>;

/** The artifacts that a caller may see, with one entry for each url. */
@Injectable()
export class CatalogueRepository {
  private readonly answers: FreshCache<object[]>;

  constructor(
    private readonly database: Database,
    private readonly search: Search,
    private readonly resources: ResourceRepository,
    { cacheMb }: Settings,
  ) {
    this.answers = new FreshCache(
      database,
      cacheMb * MEGABYTE * SHARE_OF_CACHE,
      (rows) => JSON.stringify(rows).length,
    );
    database.changes.subscribe((keys) => {
      if (new Set(keys).has(WHOLE_GRAPH)) this.answers.clear();
    });
  }

  /** Of each url, the latest version that matches. By title, those that hold the words come first. */
  async page(
    caller: Caller,
    filter: CatalogueFilter,
    { order, count, offset }: { order: CatalogueOrder; count: number; offset: number },
  ): Promise<StoredResource[]> {
    const inLabel = allOf(
      wordsOf(filter.text ?? '')
        .slice(0, 10)
        .map((word) => sql`label LIKE ${`%${word}%`}`),
    );
    const sorting =
      order === 'recent'
        ? sql`last_updated DESC`
        : sql`CASE WHEN ${inLabel} THEN 0 ELSE 1 END, label`;
    const rows = await this.select<{ key: number }>(sql`
      SELECT key FROM (
        SELECT r.key, r.last_updated, LOWER(COALESCE(r.title, r.name, r.id)) AS label,
          ROW_NUMBER() OVER (PARTITION BY ${LINE} ORDER BY ${PREFERENCE} DESC, r.rank DESC) AS place
        FROM resource r WHERE ${this.conditionOf(caller, filter)}) AS found
      WHERE place = 1 ORDER BY ${sorting}, key
      LIMIT ${count} OFFSET ${offset}`);
    const found = await this.resources.byKeys(rows.map(({ key }) => key));
    const byKey = new Map(found.map((stored) => [stored.key, stored]));
    return rows.flatMap(({ key }) => byKey.get(key) ?? []);
  }

  async count(caller: Caller, filter: CatalogueFilter): Promise<number> {
    const [row] = await this.select<{ total: unknown }>(
      sql`SELECT COUNT(DISTINCT ${LINE}) AS total FROM resource r WHERE ${this.conditionOf(caller, filter)}`,
    );
    return Number(row?.total);
  }

  /** How many entries each value would give, if it were chosen in place of the facet's own filter. */
  async countBy(
    caller: Caller,
    filter: CatalogueFilter,
    facet: Facet,
  ): Promise<{ value: string | null; count: number }[]> {
    const column = new Sql(`r.${facet}`);
    const rows = await this.select<{ value: string | null; total: unknown }>(sql`
      SELECT ${column} AS value, COUNT(DISTINCT ${LINE}) AS total FROM resource r
      WHERE ${this.conditionOf(caller, { ...filter, [facet]: undefined })}
      GROUP BY ${column} ORDER BY total DESC, ${column} NULLS LAST LIMIT ${MAX_FACET_VALUES}`);
    return rows.map(({ value, total }) => ({ value, count: Number(total) }));
  }

  private conditionOf(caller: Caller, filter: CatalogueFilter): Sql {
    const words = wordsOf(filter.text ?? '').join(' ');
    const { condition } = this.search.compile(caller, {
      releases: FHIR_RELEASES,
      artifactsOnly: true,
      criteria: words === '' ? [] : [['_content', words]],
      strict: true,
    });
    const chosen = FACETS.flatMap((facet) => {
      const value = filter[facet];
      if (value?.includes('\0')) throw new BadParameter(`"${facet}" holds a NUL.`);
      return value === undefined ? [] : sql`${new Sql(`r.${facet}`)} = ${value}`;
    });
    return allOf([condition, ...chosen]);
  }

  /** Each answer reads every match, and paging or choosing a filter asks for most of them again. */
  private select<Row extends object>({ text, parameters }: Sql): Promise<Row[]> {
    const read = () => this.database.session.select<Row>(text, parameters);
    return this.answers.get<Row[]>(JSON.stringify([text, parameters]), read);
  }
}
