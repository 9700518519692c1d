import { Args, Context, Query, Resolver } from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs } from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext } from '../../../api/graphql/request-context.js';
import { Allow } from '../../../api/http/allow.js';
import { BadParameter } from '../../../fhir/errors.js';
import { DifferenceType } from '../../comparison/graphql/difference.types.js';
import { ArtifactComparer } from '../../comparison/index.js';
import { WrittenParts } from '../written-parts.js';

@Resolver()
export class WrittenDifferenceResolver {
  constructor(
    private readonly comparer: ArtifactComparer,
    private readonly writtenParts: WrittenParts,
  ) {}

  @Query(() => DifferenceType, {
    description: 'As artifactDiff, but without what a compiler or a release makes.',
    complexity: PRICES.diff,
  })
  @Allow('read')
  async writtenDiff(
    @Context() context: RequestContext,
    @Args('source') source: string,
    @Args('target') target: string,
    @Args() args: FhirVersionArgs,
  ): Promise<DifferenceType> {
    const from = await this.comparer.find(context.caller, fhirOf(args), source);
    const to = await this.comparer.find(context.caller, fhirOf(args), target);
    if (from.type !== to.type)
      throw new BadParameter(`A ${from.type} cannot be compared with a ${to.type}.`);
    context.spendBytes(from.size + to.size);
    await context.spendOn(from, to);
    return this.writtenParts.differenceOf(from, to);
  }
}
