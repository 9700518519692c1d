import { Int, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { Search } from '../../../core/search/search.js';
import { ArtifactConnection, ArtifactCounts, FacetCount } from '../types/connection.js';

@Resolver(() => ArtifactConnection)
export class ConnectionResolver {
  constructor(private readonly search: Search) {}

  @ResolveField(() => Int)
  totalCount(@Parent() { query }: ArtifactConnection): Promise<number> {
    return this.search.count(query);
  }

  @ResolveField(() => ArtifactCounts)
  counts(@Parent() { query }: ArtifactConnection): ArtifactCounts {
    return { query };
  }
}

@Resolver(() => ArtifactCounts)
export class CountsResolver {
  constructor(private readonly search: Search) {}

  @ResolveField(() => [FacetCount])
  type(@Parent() { query }: ArtifactCounts): Promise<FacetCount[]> {
    return this.search.countBy('type', query);
  }

  @ResolveField(() => [FacetCount])
  status(@Parent() { query }: ArtifactCounts): Promise<FacetCount[]> {
    return this.search.countBy('status', query);
  }

  @ResolveField(() => [FacetCount])
  publisher(@Parent() { query }: ArtifactCounts): Promise<FacetCount[]> {
    return this.search.countBy('publisher', query);
  }

  @ResolveField(() => [FacetCount])
  fhir(@Parent() { query }: ArtifactCounts): Promise<FacetCount[]> {
    return this.search.countBy('fhir', query);
  }
}
