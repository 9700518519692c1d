import { Injectable } from '@nestjs/common';
import { BadParameter, Refusal } from '../../fhir/errors.js';
import type { FhirRelease } from '../../fhir/release.js';
import { demand, type Caller } from '../access/permissions.js';
import type { StoredResource } from '../artifacts/stored-resource.js';
import { Database } from '../storage/database.js';
import { sql } from '../storage/sql.js';
import { decodeCursor, encodeCursor, type Cursor } from './cursor.js';
import { PastStates } from './past-states.js';
import { compileQuery, type Pair, type Query, type SearchRequest } from './query.js';
import { SearchRepository, type Facet, type Match } from './search.repository.js';
import { sortKeysOf, type SortKey } from './sorting.js';

export interface PageRequest {
  count: number;
  sort?: string | undefined;
  cursor?: string | undefined;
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
  constructor(
    private readonly database: Database,
    private readonly repository: SearchRepository,
    private readonly pastStates: PastStates,
  ) {}

  compile(caller: Caller, request: SearchRequest): Query {
    demand(caller, 'read');
    return compileQuery(caller, request, this.database.dialect);
  }

  /** Without a sort, in the order of creation. */
  async page(query: Query, { count, sort, cursor }: PageRequest): Promise<Page> {
    const keys = sortKeysOf(sort, query.scope, this.database.dialect);
    const after = cursor === undefined ? undefined : decodeCursor(cursor, keys);
    const matches = await (after === undefined || keys.length === 0
      ? this.repository.page(query.condition, keys, count + 1, after)
      : this.laterPage(query, keys, count + 1, after));
    return {
      matches: matches
        .slice(0, count)
        .map((match) => ({ stored: match.stored, cursor: encodeCursor(match.cursor) })),
      hasMore: matches.length > count,
    };
  }

  count({ condition }: Query): Promise<number> {
    return this.repository.count(condition);
  }

  countBy(facet: Facet, { condition }: Query): Promise<{ value: string | null; count: number }[]> {
    return this.repository.countBy(facet, condition);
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
    { condition }: Query,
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
        count,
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
