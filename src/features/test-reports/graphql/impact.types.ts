import { Field, Int, ObjectType } from '@nestjs/graphql';
import { JsonScalar } from '../../../api/graphql/scalars.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ResultPlace } from './test-suite.types.js';

@ObjectType('ResultChange')
export class ResultChangeType extends ResultPlace {
  @Field(() => String, { description: "The case's name." }) name!: string;
  @Field(() => JsonScalar, { nullable: true }) before!: unknown;
  @Field(() => JsonScalar, { nullable: true }) after!: unknown;
}

@ObjectType('ImpactEffect', { description: 'The cases whose results differ in the same way.' })
export class ImpactEffectType {
  @Field(() => String, { description: 'Such as "3 of 58 patients leave the numerator".' })
  summary!: string;
  @Field(() => Boolean, { description: 'It is within a stratum.' }) isDetail!: boolean;
  @Field(() => [ResultChangeType]) changes!: ResultChangeType[];
}

@ObjectType('Impact', {
  description: "What a change does to the results of one artifact's test cases.",
})
export class ImpactType {
  @Field(() => Artifact) artifact!: StoredResource;
  @Field(() => Artifact, { nullable: true, description: 'The release that it is compared with.' })
  previous!: StoredResource | undefined;
  @Field(() => Boolean, {
    description:
      'It is not released with the change. This is what it would see if it took the change.',
  })
  isOutside!: boolean;
  @Field(() => Int) total!: number;
  @Field(() => Int, { description: 'How many cases have any result that differs.' })
  changed!: number;
  @Field(() => [String], { description: 'The cases that are errored on both sides.' })
  uncompared!: string[];
  @Field(() => [ImpactEffectType]) effects!: ImpactEffectType[];
}
