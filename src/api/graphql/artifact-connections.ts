import { Injectable } from '@nestjs/common';
import type { Pair, Query as SearchQuery, SearchRequest } from '../../core/search/query.js';
import { Search } from '../../core/search/search.js';
import { escaped } from '../../core/search/value-conditions.js';
import { FHIR_RELEASES } from '../../fhir/release.js';
import { Settings } from '../../settings.js';
import { PageArgs, pageSizeOf, type Optional } from './arguments.js';
import { RequestContext } from './request-context.js';
import { ArtifactConnection, ArtifactFilter } from './types/connection.js';

function requestOf({
  type,
  fhir,
  parameters,
  id,
  text,
  identifier,
  ...named
}: Partial<ArtifactFilter>): SearchRequest {
  const plain = Object.entries({ ...named, _id: id, _content: text }).flatMap(
    ([name, value]): Pair[] => (value ? [[name, escaped(value)]] : []),
  );
  const byIdentifier: Pair[] = identifier
    ? [['identifier', identifier.split('|').map(escaped).join('|')]]
    : [];
  return {
    releases: fhir ? [fhir] : FHIR_RELEASES,
    types: type ? [type] : undefined,
    artifactsOnly: !type,
    criteria: [
      ...plain,
      ...byIdentifier,
      ...(parameters ?? []).map(({ name, value }): Pair => [name, value]),
    ],
    strict: true,
  };
}

/** Pages of artifacts, for each query that lists them. */
@Injectable()
export class ArtifactConnections {
  constructor(
    private readonly search: Search,
    private readonly settings: Settings,
  ) {}

  queryFor({ caller }: RequestContext, filter: Partial<ArtifactFilter>): SearchQuery {
    return this.search.compile(caller, requestOf(filter));
  }

  async page(
    context: RequestContext,
    query: SearchQuery,
    page: PageArgs,
    sort?: Optional<string>,
  ): Promise<ArtifactConnection> {
    const request = {
      count: pageSizeOf(page, this.settings),
      sort: sort ?? undefined,
      cursor: page.after ?? undefined,
    };
    const { matches, hasMore } = await this.search.page(query, request);
    return {
      nodes: context.counted(matches.map(({ stored }) => stored)),
      pageInfo: { hasNextPage: hasMore, endCursor: matches.at(-1)?.cursor },
      query,
    };
  }
}
