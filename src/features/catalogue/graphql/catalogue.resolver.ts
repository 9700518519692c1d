import {
  Args,
  ArgsType,
  Context,
  Field,
  Int,
  ObjectType,
  Parent,
  Query,
  registerEnumType,
  ResolveField,
  Resolver,
} from '@nestjs/graphql';
import { given, pageSizeOf, type Optional } from '../../../api/graphql/arguments.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { FhirReleaseEnum } from '../../../api/graphql/scalars.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { FacetCount } from '../../../api/graphql/types/connection.js';
import { Allow } from '../../../api/http/allow.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Facet } from '../../../core/search/search.repository.js';
import { BadParameter } from '../../../fhir/errors.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import {
  CatalogueRepository,
  type CatalogueFilter,
  type CatalogueOrder,
} from '../catalogue.repository.js';

const FacetEnum = { TYPE: 'type', STATUS: 'status', FHIR: 'fhir', PUBLISHER: 'publisher' };
registerEnumType(FacetEnum, { name: 'Facet' });

const OrderEnum = { TITLE: 'title', RECENT: 'recent' };
registerEnumType(OrderEnum, { name: 'CatalogueOrder' });

@ArgsType()
class CatalogueArgs {
  @Field(() => String, {
    nullable: true,
    description: 'Words anywhere in the artifact, or their starts.',
  })
  text: Optional<string>;
  @Field(() => String, { nullable: true }) type: Optional<string>;
  @Field(() => String, { nullable: true }) status: Optional<string>;
  @Field(() => FhirReleaseEnum, { nullable: true }) fhir: Optional<FhirRelease>;
  @Field(() => String, { nullable: true, description: 'Exactly this one.' })
  publisher: Optional<string>;
  @Field(() => OrderEnum, { nullable: true, defaultValue: 'title' })
  order: Optional<CatalogueOrder>;
  @Field(() => Int, { nullable: true, defaultValue: 20 }) first: Optional<number>;
  @Field(() => Int, { nullable: true, defaultValue: 0 }) offset: Optional<number>;
}

@ObjectType()
class CataloguePage {
  @Field(() => [Artifact]) nodes!: StoredResource[];
  filter!: CatalogueFilter;
}

@Resolver(() => CataloguePage)
export class CatalogueResolver {
  constructor(
    private readonly entries: CatalogueRepository,
    private readonly settings: Settings,
  ) {}

  @Query(() => CataloguePage, {
    description: 'One artifact for each url: the latest version that matches.',
  })
  @Allow('read')
  async catalogue(
    @Context() context: RequestContext,
    @Args() args: CatalogueArgs,
  ): Promise<CataloguePage> {
    const { first, offset = 0, order = 'title', ...filter } = given(args);
    if (offset < 0) throw new BadParameter('"offset" may not be negative.');
    const count = pageSizeOf({ first, after: undefined }, this.settings);
    const nodes = await this.entries.page(context.caller, filter, { order, count, offset });
    return { nodes: context.counted(nodes), filter };
  }

  @ResolveField(() => Int)
  totalCount(
    @Parent() { filter }: CataloguePage,
    @Context() { caller }: RequestContext,
  ): Promise<number> {
    return this.entries.count(caller, filter);
  }

  @ResolveField(() => [FacetCount], {
    description: "The total that each value would give in place of the facet's own filter.",
  })
  counts(
    @Parent() { filter }: CataloguePage,
    @Context() { caller }: RequestContext,
    @Args('by', { type: () => FacetEnum }) facet: Facet,
  ): Promise<FacetCount[]> {
    return this.entries.countBy(caller, filter, facet);
  }
}
