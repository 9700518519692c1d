import { Args, Context, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs } from '../../../api/graphql/arguments.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Allow } from '../../../api/http/allow.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { ArtifactComparer } from '../artifact-comparer.js';
import { DifferenceType } from './difference.types.js';

const SIDE = { description: 'A canonical, TYPE/ID, or TYPE/ID/_history/N for a revision.' };

@Resolver(() => Artifact)
export class DifferenceResolver {
  constructor(
    private readonly comparer: ArtifactComparer,
    private readonly lines: VersionLines,
  ) {}

  @Query(() => DifferenceType)
  @Allow('read')
  async artifactDiff(
    @Context() context: RequestContext,
    @Args('source', SIDE) source: string,
    @Args('target', SIDE) target: string,
    @Args() args: FhirVersionArgs,
  ): Promise<DifferenceType> {
    const [from, to] = [
      await this.comparer.find(context.caller, fhirOf(args), source),
      await this.comparer.find(context.caller, fhirOf(args), target),
    ];
    context.spendBytes(from.size + to.size);
    return this.comparer.compare(from, to);
  }

  @ResolveField(() => Artifact, {
    nullable: true,
    description:
      'The release to compare it with: the latest below it, or for a draft with none below, the latest of all.',
  })
  async previousRelease(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<StoredResource | undefined> {
    const { fhir, url } = source;
    if (url === null || source.contained) return undefined;
    const line = await context.batched(`lines ${fhir}`, url, (urls) =>
      this.lines.getAll(fhir, urls),
    );
    return line.releaseBefore(context.caller, source);
  }
}
