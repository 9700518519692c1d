import { Args, Context, Query, Resolver } from '@nestjs/graphql';
import { Allow } from '../../http/allow.js';
import { PageArgs, type Optional } from '../arguments.js';
import { ArtifactConnections } from '../artifact-connections.js';
import { RequestContext } from '../request-context.js';
import { ArtifactConnection, ArtifactFilter } from '../types/connection.js';

@Resolver()
export class SearchResolver {
  constructor(private readonly connections: ArtifactConnections) {}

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
    return this.connections.page(
      context,
      this.connections.queryFor(context, filter ?? {}),
      page,
      sort,
    );
  }
}
