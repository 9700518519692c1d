import { Parent, ResolveField, Resolver } from '@nestjs/graphql';
import type { ArtifactSource } from '../../../../api/graphql/request-context.js';
import { ArtifactType } from '../../../../api/graphql/types/artifact.js';
import { ItemCount } from '../item-count.shape.js';
import { ItemCounter } from '../item-counter.js';

@ArtifactType('Questionnaire')
class Questionnaire {}

@Resolver(() => Questionnaire)
export class QuestionnaireResolver {
  constructor(private readonly counter: ItemCounter) {}

  @ResolveField(() => ItemCount)
  countItems(@Parent() source: ArtifactSource): Promise<ItemCount> {
    return this.counter.count(source);
  }
}
