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
import { chunksOf, placeholders } from '../../core/storage/session.js';
import { allOf, joined, Sql, sql } from '../../core/storage/sql.js';
import { BadParameter } from '../../fhir/errors.js';
import { FHIR_RELEASES } from '../../fhir/release.js';
import { RANKED_TYPES, rankOfType } from '../../fhir/type-order.js';
import { MEGABYTE, Settings } from '../../settings.js';
import { preferenceOf, STATUSES } from '../../versioning/status.js';

const FACETS: readonly Facet[] = ['type', 'status', 'fhir', 'publisher'];
const MAX_FACET_VALUES = 200;
const MAX_DESCRIPTION_LENGTH = 4000;
const SHARE_OF_CACHE = 1 / 32;

/** What the versions of one url share. An artifact with no url stands alone. */
const LINE = new Sql(`r.fhir || COALESCE(' ' || r.url, '#' || CAST(r.key AS TEXT))`);
const PREFERENCE = new Sql(
  `CASE r.status ${STATUSES.map((status) => `WHEN '${status}' THEN ${preferenceOf({ status })}`).join(' ')} END`,
);
const TYPE_RANK = new Sql(
  `CASE type ${RANKED_TYPES.map((type) => `WHEN '${type}' THEN ${rankOfType(type)}`).join(' ')} ELSE ${rankOfType('')} END`,
);

export type CatalogueOrder = 'title' | 'recent' | 'kind';

export interface CatalogueFilter extends Partial<Record<Facet | 'text', string>> {
  /** Only the resources with these keys. */
  among?: readonly number[] | undefined;
}

interface PageRequest {
  order: CatalogueOrder;
  count: number;
  offset: number;
  /** At most so many of each resource type. */
  perType?: number | undefined;
}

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

  /** Of each url, the latest version that matches. Titles that hold the words come first, except by `recent`. */
  async page(
    caller: Caller,
    filter: CatalogueFilter,
    { order, count, offset, perType }: PageRequest,
  ): Promise<StoredResource[]> {
    const inLabel = wordsOf(filter.text ?? '')
      .slice(0, 10)
      .map((word) => sql`label LIKE ${`%${word}%`}`);
    const missesOf = (test: Sql) => sql`CASE WHEN ${test} THEN 0 ELSE 1 END`;
    const wordsMissed = joined([allOf([]), ...inLabel].map(missesOf), ' + ');
    const sorting = {
      recent: sql`last_updated DESC, key`,
      title: sql`${missesOf(allOf(inLabel))}, label, key`,
      kind: sql`${wordsMissed}, ${TYPE_RANK}, type, label, key`,
    }[order];
    const latest = sql`
      SELECT * FROM (
        SELECT r.key, r.type, r.last_updated, LOWER(COALESCE(r.title, r.name, r.id)) AS label,
          ROW_NUMBER() OVER (PARTITION BY ${LINE} ORDER BY ${PREFERENCE} DESC, r.rank DESC) AS place
        FROM resource r WHERE ${this.conditionOf(caller, filter)}) AS found
      WHERE place = 1`;
    const listed =
      perType === undefined
        ? latest
        : sql`
          SELECT * FROM (
            SELECT latest.*, ROW_NUMBER() OVER (PARTITION BY type ORDER BY ${sorting}) AS place_in_type
            FROM (${latest}) AS latest) AS numbered
          WHERE place_in_type <= ${perType}`;
    const rows = await this.select<{ key: number }>(
      sql`SELECT key FROM (${listed}) AS listed ORDER BY ${sorting} LIMIT ${count} OFFSET ${offset}`,
    );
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

  /** By each artifact's key. They come from the search index, since a body can be megabytes. */
  async descriptionsOf(artifacts: readonly StoredResource[]): Promise<Map<number, string>> {
    const found = new Map<number, string>();
    for (const keys of chunksOf(artifacts.map(({ key }) => key))) {
      const rows = await this.database.session.select<{ key: number; text: string }>(
        `SELECT resource_key AS key, substr(exact, 1, ${MAX_DESCRIPTION_LENGTH}) AS text FROM search_value
         WHERE resource_key IN (${placeholders(keys)}) AND param = 'description' AND exact IS NOT NULL`,
        keys,
      );
      for (const { key, text } of rows) found.set(key, text);
    }
    return found;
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
    // A guide may list more keys than a statement can have parameters.
    const among = filter.among && new Sql(`r.key IN (${filter.among.join() || 'NULL'})`);
    return allOf([condition, ...chosen, ...(among ? [among] : [])]);
  }

  /** Each answer reads every match, and paging or choosing a filter asks for most of them again. */
  private select<Row extends object>({ text, parameters }: Sql): Promise<Row[]> {
    const read = () => this.database.session.select<Row>(text, parameters);
    return this.answers.get<Row[]>(JSON.stringify([text, parameters]), read);
  }
}
