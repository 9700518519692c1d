import { Field, InputType, Int, ObjectType } from '@nestjs/graphql';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Query } from '../../../core/search/query.js';
import type { FhirRelease } from '../../../fhir/release.js';
import type { Optional } from '../arguments.js';
import { FhirReleaseEnum } from '../scalars.js';
import { Artifact } from './artifact.js';

@ObjectType()
export class PageInfo {
  @Field(() => Boolean) hasNextPage!: boolean;
  @Field(() => String, { nullable: true }) endCursor!: string | undefined;
}

@ObjectType()
export class FacetCount {
  @Field(() => String, { nullable: true }) value!: string | null;
  @Field(() => Int) count!: number;
}

@ObjectType({
  description: 'How many of all the matches have each value, the most frequent first.',
})
export class ArtifactCounts {
  query!: Query;
}

/** `totalCount` and `counts` have resolvers, so that they cost a query only when asked for. */
@ObjectType()
export class ArtifactConnection {
  @Field(() => [Artifact]) nodes!: StoredResource[];
  @Field(() => PageInfo) pageInfo!: PageInfo;
  query!: Query;
}

@InputType({
  description: 'A FHIR search parameter as REST takes it, with any modifier, prefix and commas.',
})
export class SearchParameterInput {
  @Field(() => String) name!: string;
  @Field(() => String) value!: string;
}

const optional = (description?: string) => ({ nullable: true, description });

@InputType({
  description:
    'All that is given must hold. Values are plain text: only `parameters` has search syntax.',
})
export class ArtifactFilter {
  @Field(() => String, optional('A resource type. By default, every canonical type.'))
  type: Optional<string>;
  @Field(() => FhirReleaseEnum, optional('By default, all of them.')) fhir: Optional<FhirRelease>;
  @Field(() => String, optional()) id: Optional<string>;
  @Field(() => String, optional('URL, or URL|VERSION.')) url: Optional<string>;
  @Field(() => String, optional()) version: Optional<string>;
  @Field(() => String, optional()) status: Optional<string>;
  @Field(() => String, optional('Its start, ignoring case and accents.')) name: Optional<string>;
  @Field(() => String, optional('Its start, ignoring case and accents.')) title: Optional<string>;
  @Field(() => String, optional('Its start, ignoring case and accents.'))
  publisher: Optional<string>;
  @Field(() => String, optional('Its start, ignoring case and accents.'))
  description: Optional<string>;
  @Field(() => String, optional('VALUE, or SYSTEM|VALUE.')) identifier: Optional<string>;
  @Field(() => String, optional('Such as 2024, or ge2024-03-01.')) date: Optional<string>;
  @Field(() => String, optional('Words anywhere in the artifact, its CQL included.'))
  text: Optional<string>;
  @Field(() => [SearchParameterInput], optional()) parameters: Optional<SearchParameterInput[]>;
}
