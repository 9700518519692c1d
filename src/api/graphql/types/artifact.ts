import { Field, ID, Int, InterfaceType, ObjectType } from '@nestjs/graphql';
import type { FhirRelease } from '../../../fhir/release.js';
import type { ArtifactSource } from '../request-context.js';
import { FhirReleaseEnum } from '../scalars.js';

/** The kinds that have a type of their own. Their elements are added from HL7's definitions. */
export const TYPED_ARTIFACTS = ['Library', 'Evidence', 'MessageDefinition', 'TestScript'];

/** Only the fields that are read straight off the stored row are here. Resolvers add the others. */
@InterfaceType({
  description: 'A stored resource.',
  resolveType: ({ type }: ArtifactSource) =>
    TYPED_ARTIFACTS.includes(type) ? type : 'GenericArtifact',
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

@ObjectType({ implements: Artifact })
export class Library {}

@ObjectType({ implements: Artifact })
export class Evidence {}

@ObjectType({ implements: Artifact })
export class MessageDefinition {}

@ObjectType({ implements: Artifact })
export class TestScript {}

@ObjectType({
  implements: Artifact,
  description: 'A resource of any other type. Its elements are in `resource`.',
})
export class GenericArtifact {}

export const ARTIFACT_TYPES = [Library, Evidence, MessageDefinition, TestScript, GenericArtifact];
