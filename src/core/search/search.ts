import { Injectable } from '@nestjs/common';
import { BadParameter, Refusal } from '../../fhir/errors.js';
import { oncePer } from '../../fhir/once-per.js';
import type { FhirRelease } from '../../fhir/release.js';
import { demand, type Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Database } from '../storage/database.js';
import { sql, type Sql } from '../storage/sql.js';
import { decodeCursor, encodeCursor, type Cursor } from './cursor.js';
import { DeferredCriteria } from './deferred-criteria.js';
import { PastStates } from './past-states.js';
import {
  compileQuery,
  type CompiledSearch,
  type Pair,
  type Query,
  type SearchRequest,
} from './query.js';
import { SearchRepository, type Facet, type Match } from './search.repository.js';
import { keyOfPriority, sortKeysOf, type SortKey } from './sorting.js';

export interface PageRequest {
  count: number;
  sort?: string | undefined;
  cursor?: string | undefined;
  /** How many matches to pass over, where there is no cursor. */
  offset?: number | undefined;
}

export interface Page {
  /** Each with the cursor that goes on after it. */
  matches: { stored: StoredResource; cursor: string }[];
  hasMore: boolean;
}

const ATTEMPTS_WHILE_OTHERS_WRITE = 2;

export class SeveralMatches extends Refusal {
  constructor(type: string, criteria: readonly Pair[]) {
    const query = criteria
      .map((pair) => pair.join('='))
      .join('&')
      .slice(0, 300);
    super('precondition-failed', {
      code: 'multiple-matches',
      message: `More than one ${type} matches ${query}. Narrow it down, as with url and version.`,
    });
  }
}

/** The one search engine, for REST and GraphQL. */
@Injectable()
export class Search {
  /** A page, its total and its facets share one reading of what is deferred. */
  readonly conditionOf = oncePer((query: Query) => this.deferred.conditionOf(query));

  constructor(
    private readonly database: Database,
    private readonly repository: SearchRepository,
    private readonly pastStates: PastStates,
    private readonly deferred: DeferredCriteria,
  ) {}

  compile(caller: Caller, request: SearchRequest): CompiledSearch {
    demand(caller, 'read');
    return compileQuery(caller, request, this.database.dialect);
  }

  /** Without a sort, in the order of creation. */
  async page(query: Query, { count, sort, cursor, offset }: PageRequest): Promise<Page> {
    const keys = [
      ...(query.first ? [keyOfPriority(query.first)] : []),
      ...sortKeysOf(sort, query.scope, this.database.dialect),
    ];
    const after = cursor === undefined ? undefined : decodeCursor(cursor, keys);
    const condition = await this.conditionOf(query);
    const matches = await (after === undefined || keys.length === 0
      ? this.repository.page(
          condition,
          keys,
          { count: count + 1, offset: after ? 0 : offset },
          after,
        )
      : this.laterPage(condition, keys, count + 1, after));
    return {
      matches: matches
        .slice(0, count)
        .map((match) => ({ stored: match.stored, cursor: encodeCursor(match.cursor) })),
      hasMore: matches.length > count,
    };
  }

  async count(query: Query): Promise<number> {
    return this.repository.count(await this.conditionOf(query));
  }

  async countBy(facet: Facet, query: Query): Promise<{ value: string | null; count: number }[]> {
    return this.repository.countBy(facet, await this.conditionOf(query));
  }

  /** For a conditional write or reference, where a parameter that is left out would widen the match. */
  async findOnly(
    caller: Caller,
    fhir: FhirRelease,
    type: string,
    criteria: readonly Pair[],
  ): Promise<StoredResource | undefined> {
    if (criteria.length === 0)
      throw new BadParameter(`Give an id, or search parameters that pick one ${type}.`);
    const query = this.compile(caller, { releases: [fhir], types: [type], criteria, strict: true });
    const { matches, hasMore } = await this.page(query, { count: 1 });
    if (hasMore) throw new SeveralMatches(type, criteria);
    return matches[0]?.stored;
  }

  private async laterPage(
    condition: Sql,
    keys: readonly SortKey[],
    count: number,
    after: Cursor,
  ): Promise<Match[]> {
    const [, , revision, resource] = after;
    const read = async () => {
      const pasts = await this.pastStates.at(
        { revision, resource },
        keys.some(({ usesRank }) => usesRank),
      );
      return this.repository.page(
        sql`${condition} AND r.key <= ${resource}`,
        keys,
        { count },
        after,
        pasts,
      );
    };
    // The two reads must be of one moment. If writes keep coming between them, they wait for a turn.
    for (let attempt = 0; attempt < ATTEMPTS_WHILE_OTHERS_WRITE; attempt++) {
      const before = await this.repository.newestRevision();
      const matches = await read();
      if ((await this.repository.newestRevision()) === before) return matches;
    }
    return this.database.write(read);
  }
}
