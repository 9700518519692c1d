import { Args, Context, Query, Resolver } from '@nestjs/graphql';
import type { Pair, Query as SearchQuery, SearchRequest } from '../../../core/search/query.js';
import { Search } from '../../../core/search/search.js';
import { escaped } from '../../../core/search/value-conditions.js';
import { ReviewQueue } from '../../../features/review/approvals/review-queue.js';
import { FHIR_RELEASES } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { Allow } from '../../http/allow.js';
import { given, PageArgs, pageSizeOf, type Optional } from '../arguments.js';
import { RequestContext } from '../request-context.js';
import { ArtifactConnection, ArtifactFilter } from '../types/connection.js';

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

@Resolver()
export class SearchResolver {
  constructor(
    private readonly search: Search,
    private readonly queue: ReviewQueue,
    private readonly settings: Settings,
  ) {}

  @Query(() => ArtifactConnection)
  @Allow('read')
  artifacts(
    @Context() context: RequestContext,
    @Args('filter', { type: () => ArtifactFilter, nullable: true })
    filter: Optional<ArtifactFilter>,
    @Args() page: PageArgs,
    @Args('sort', {
      type: () => String,
      nullable: true,
      description: "FHIR's _sort, such as -date,name.",
    })
    sort: Optional<string>,
  ): Promise<ArtifactConnection> {
    return this.connection(
      context,
      this.search.compile(context.caller, requestOf(filter ?? {})),
      page,
      sort,
    );
  }

  @Query(() => ArtifactConnection, {
    description: 'The drafts that were submitted for review, the oldest first.',
  })
  @Allow('read')
  async reviewQueue(
    @Context() context: RequestContext,
    @Args() page: PageArgs,
    @Args('state', {
      type: () => String,
      nullable: true,
      description: 'in-review, changes-requested or approved.',
    })
    state: Optional<string>,
    @Args('type', { type: () => String, nullable: true }) type: Optional<string>,
    @Args('waitsForMe', {
      type: () => Boolean,
      nullable: true,
      description: "Whether the next move is the caller's.",
    })
    waitsForMe: Optional<boolean>,
  ): Promise<ArtifactConnection> {
    const query = this.search.compile(context.caller, requestOf({ type }));
    return this.connection(
      context,
      await this.queue.narrow(context.caller, query, given({ state, waitsForMe })),
      page,
    );
  }

  private async connection(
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
