import { Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { RequestContext, type ArtifactSource } from '../../../../api/graphql/request-context.js';
import { LinkedVariables, type LinkedVariable, type PlacedLink } from '../linked-variables.js';
import { summaryOf } from '../summary.js';
import { EvidenceSummary, VariableLink, type VariableRole } from '../summary.shape.js';
import { Evidence } from './evidence.type.js';
import { ResolvedVariable } from './resolved-variable.type.js';

@Resolver(() => Evidence)
export class EvidenceResolver {
  @ResolveField(() => EvidenceSummary)
  async summary(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<EvidenceSummary> {
    const summary = summaryOf(await context.resourceOf(source));
    const placed = (link: VariableLink | undefined): PlacedLink | undefined =>
      link && { ...link, source };
    const variables = context
      .counted(summary.variables)
      .map((it) => ({ ...it, observed: placed(it.observed), intended: placed(it.intended) }));
    const as = (role: VariableRole) => variables.filter((variable) => variable.role === role);
    context.counted(summary.statistics);
    return {
      ...summary,
      variables,
      population: as('population'),
      exposure: as('exposure'),
      comparator: as('comparator'),
      outcome: as('outcome'),
    };
  }
}

@Resolver(() => VariableLink)
export class VariableLinkResolver {
  constructor(private readonly variables: LinkedVariables) {}

  @ResolveField(() => ResolvedVariable, {
    nullable: true,
    description: 'Null if it is neither contained nor stored here.',
  })
  async resolved(
    @Parent() link: PlacedLink,
    @Context() context: RequestContext,
  ): Promise<LinkedVariable | undefined> {
    const found = await context.batched('variables', link, (links) =>
      this.variables.resolveAll(context.caller, links),
    );
    context.spendBytes(found?.stored?.size ?? 0);
    return found;
  }
}
