import type { Type } from '@nestjs/common';
import { Field, ID, Int, InterfaceType, ObjectType } from '@nestjs/graphql';
import type { FhirRelease } from '../../../fhir/release.js';
import type { ArtifactSource } from '../request-context.js';
import { FhirReleaseEnum } from '../scalars.js';

/** By resource type, the GraphQL types that kinds have declared with `@ArtifactType`. */
export const KIND_TYPES = new Map<string, Type>();

/** Only the fields that are read straight off the stored row are here. Resolvers add the others. */
@InterfaceType({
  description: 'A stored resource.',
  resolveType: ({ type }: ArtifactSource) => (KIND_TYPES.has(type) ? type : 'GenericArtifact'),
})
export abstract class Artifact {
  @Field(() => ID) id!: string;
  @Field(() => FhirReleaseEnum) fhir!: FhirRelease;
  @Field(() => String, { nullable: true }) url!: string | null;
  @Field(() => String, { nullable: true }) name!: string | null;
  @Field(() => String, { nullable: true }) title!: string | null;
  @Field(() => String, { nullable: true }) publisher!: string | null;
  @Field(() => String, { nullable: true }) date!: string | null;
  @Field(() => Int, { description: 'meta.versionId' }) revision!: number;
  @Field(() => String) lastUpdated!: string;
  @Field(() => String, { description: 'The SHA-256 of its content.' }) digest!: string;
}

/** Gives a resource type a GraphQL type of its own. Its elements are added from HL7's definitions. */
export const ArtifactType =
  (resourceType: string) =>
  (target: Type): void => {
    ObjectType(resourceType, { implements: Artifact })(target);
    KIND_TYPES.set(resourceType, target);
  };

@ObjectType({
  implements: Artifact,
  description: 'A resource of any other type. Its elements are in `resource`.',
})
export class GenericArtifact {}
