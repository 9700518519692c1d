import { Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import type { FhirRelease } from '../../fhir/release.js';
import { LinkedVariables, type LinkedVariable } from '../../kinds/evidence/linked-variables.js';
import { summaryOf } from '../../kinds/evidence/summary.js';
import type { Role, VariableLink } from '../../kinds/evidence/variables.js';
import { RequestContext, type ArtifactSource } from '../request-context.js';
import { Evidence } from '../types/artifact.js';
import { EvidenceSummary, ResolvedVariable, SummaryLink } from './evidence-summary.js';

type LinkSource = VariableLink & { fhir: FhirRelease };

@Resolver(() => Evidence)
export class EvidenceResolver {
  @ResolveField(() => EvidenceSummary)
  async summary(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<EvidenceSummary> {
    const summary = summaryOf(await context.resourceOf(source));
    const inRelease = (link: VariableLink | undefined): LinkSource | undefined =>
      link && { ...link, fhir: source.fhir };
    const variables = context
      .counted(summary.variables)
      .map((it) => ({ ...it, observed: inRelease(it.observed), intended: inRelease(it.intended) }));
    const as = (role: Role) => variables.filter((variable) => variable.role === role);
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

@Resolver(() => SummaryLink)
export class VariableLinkResolver {
  constructor(private readonly variables: LinkedVariables) {}

  @ResolveField(() => ResolvedVariable, {
    nullable: true,
    description: 'Null if it is neither contained nor stored here.',
  })
  async resolved(
    @Parent() link: LinkSource,
    @Context() context: RequestContext,
  ): Promise<LinkedVariable | undefined> {
    const found = await context.batched(`variables ${link.fhir}`, link, (links) =>
      this.variables.resolveAll(context.caller, link.fhir, links),
    );
    context.spendBytes(found?.stored?.size ?? 0);
    return found;
  }
}
