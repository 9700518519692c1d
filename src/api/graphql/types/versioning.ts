import { Field, ObjectType } from '@nestjs/graphql';

@ObjectType({ description: "What puts a url's versions in order." })
export class VersionOrder {
  @Field(() => String, {
    description: 'semver, integer, alpha, date, natural, or a FHIRPath expression.',
  })
  algorithm!: string;
  @Field(() => String, { description: 'declared or inferred.' }) source!: string;
  @Field(() => [String]) warnings!: readonly string[];
}

@ObjectType()
export class VersionComparison extends VersionOrder {
  @Field(() => String, { description: 'version1, version2 or neither.' }) newer!: string;
}
