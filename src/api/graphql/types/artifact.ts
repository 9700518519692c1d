import type { Type } from '@nestjs/common';
import { Field, ID, Int, InterfaceType, ObjectType } from '@nestjs/graphql';
import type { GraphQLResolveInfo } from 'graphql';
import type { FhirRelease } from '../../../fhir/release.js';
import { fragmentTypesOf } from '../fragment-types.js';
import type { ArtifactSource } from '../request-context.js';
import { FhirReleaseEnum } from '../scalars.js';

/** By resource type, the GraphQL types that kinds have declared with `@ArtifactType`. */
export const KIND_TYPES = new Map<string, Type>();

/** The kinds that a released version served as `GenericArtifact`. */
const ONCE_GENERIC = new Set<string>();

/** An operation that was written before a kind had its type gets what it got then. */
function typeNameOf({ type }: ArtifactSource, _: unknown, info: GraphQLResolveInfo): string {
  const isKnown = ONCE_GENERIC.has(type) ? fragmentTypesOf(info).has(type) : KIND_TYPES.has(type);
  return isKnown ? type : 'GenericArtifact';
}

/** Only the fields that are read straight off the stored row are here. Resolvers add the others. */
@InterfaceType({
  description: 'A stored resource.',
  resolveType: typeNameOf,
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
  (resourceType: string, { wasGeneric = false } = {}) =>
  (target: Type): void => {
    const description = `An Artifact has this type only in an operation with a fragment on ${resourceType}. In any other, it is a GenericArtifact.`;
    ObjectType(resourceType, { implements: Artifact, ...(wasGeneric && { description }) })(target);
    if (wasGeneric) ONCE_GENERIC.add(resourceType);
    KIND_TYPES.set(resourceType, target);
  };

@ObjectType({
  implements: Artifact,
  description: 'A resource of any other type. Its elements are in `resource`.',
})
export class GenericArtifact {}
