import {
  Args,
  ArgsType,
  Context,
  Field,
  ID,
  InputType,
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
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Facet } from '../../../core/search/search.repository.js';
import { BadParameter } from '../../../fhir/errors.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { CatalogueEntries } from '../catalogue-entries.js';
import {
  CatalogueRepository,
  type CatalogueFilter,
  type CatalogueOrder,
} from '../catalogue.repository.js';
import { GuideContents } from '../guide-contents.js';
import { CatalogueEntry } from './catalogue.types.js';

const FacetEnum = { TYPE: 'type', STATUS: 'status', FHIR: 'fhir', PUBLISHER: 'publisher' };
registerEnumType(FacetEnum, { name: 'Facet' });

const OrderEnum = { TITLE: 'title', RECENT: 'recent', KIND: 'kind' };
registerEnumType(OrderEnum, {
  name: 'CatalogueOrder',
  valuesMap: {
    KIND: {
      description:
        'By how many of the words the title holds, then with guides first and terminology last.',
    },
  },
});

@InputType({ description: 'One version of an ImplementationGuide.' })
class GuideInput {
  @Field(() => FhirReleaseEnum) fhir!: FhirRelease;
  @Field(() => ID) id!: string;
}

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
  @Field(() => GuideInput, { nullable: true, description: 'Only what this guide lists.' })
  guide: Optional<GuideInput>;
  @Field(() => Int, {
    nullable: true,
    description: 'At most so many of each type. The counts are still of all matches.',
  })
  perType: Optional<number>;
  @Field(() => OrderEnum, { nullable: true, defaultValue: 'title' })
  order: Optional<CatalogueOrder>;
  @Field(() => Int, { nullable: true, defaultValue: 20 }) first: Optional<number>;
  @Field(() => Int, { nullable: true, defaultValue: 0 }) offset: Optional<number>;
}

@ObjectType()
class CataloguePage {
  @Field(() => [Artifact]) nodes!: StoredResource[];
  @Field(() => Artifact, { nullable: true, description: 'The guide that was asked for.' })
  guide: StoredResource | undefined;
  filter!: CatalogueFilter;
}

@Resolver(() => CataloguePage)
export class CatalogueResolver {
  constructor(
    private readonly repository: CatalogueRepository,
    private readonly catalogueEntries: CatalogueEntries,
    private readonly guideContents: GuideContents,
    private readonly reader: ResourceReader,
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
    const { caller } = context;
    const { first, offset = 0, order = 'title', perType, guide: wanted, ...facets } = given(args);
    if (offset < 0) throw new BadParameter('"offset" may not be negative.');
    if (perType !== undefined && perType < 1)
      throw new BadParameter('"perType" must be 1 or more.');
    const count = pageSizeOf({ first, after: undefined }, this.settings);
    const guide =
      wanted &&
      (await this.reader.read(caller, {
        fhir: wanted.fhir,
        id: wanted.id,
        type: 'ImplementationGuide',
      }));
    const filter = { ...facets, among: guide && (await this.guideContents.keysIn(caller, guide)) };
    const nodes = await this.repository.page(caller, filter, { order, count, offset, perType });
    return { nodes: context.counted(nodes), guide, filter };
  }

  @ResolveField(() => [CatalogueEntry], {
    description: 'The nodes, each with a line of description and with why it matched.',
  })
  async entries(
    @Parent() { nodes, filter }: CataloguePage,
    @Context() context: RequestContext,
  ): Promise<CatalogueEntry[]> {
    return this.catalogueEntries.of(context.counted(nodes), filter.text ?? '', (bytes) => {
      context.spendBytes(bytes);
    });
  }

  @ResolveField(() => Int)
  totalCount(
    @Parent() { filter }: CataloguePage,
    @Context() { caller }: RequestContext,
  ): Promise<number> {
    return this.repository.count(caller, filter);
  }

  @ResolveField(() => [FacetCount], {
    description: "The total that each value would give in place of the facet's own filter.",
  })
  counts(
    @Parent() { filter }: CataloguePage,
    @Context() { caller }: RequestContext,
    @Args('by', { type: () => FacetEnum }) facet: Facet,
  ): Promise<FacetCount[]> {
    return this.repository.countBy(caller, filter, facet);
  }
}
