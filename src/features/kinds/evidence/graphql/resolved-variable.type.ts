import { Field, ObjectType } from '@nestjs/graphql';
import type { ArtifactSource } from '../../../../api/graphql/request-context.js';
import { JsonScalar } from '../../../../api/graphql/scalars.js';
import { Artifact } from '../../../../api/graphql/types/artifact.js';
import type { JsonObject } from '../../../../fhir/json.js';
import type { LinkedVariable } from '../linked-variables.js';

@ObjectType({ description: 'An EvidenceVariable or a Group.' })
export class ResolvedVariable implements LinkedVariable {
  @Field(() => String) resourceType!: string;
  @Field(() => String, { nullable: true }) title: string | undefined;
  @Field(() => String, { nullable: true }) description: string | undefined;
  @Field(() => JsonScalar) resource!: JsonObject;
  @Field(() => Artifact, {
    nullable: true,
    description: 'Null for one that the Evidence contains.',
  })
  stored?: ArtifactSource;
}
