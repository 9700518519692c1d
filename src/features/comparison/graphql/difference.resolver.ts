import { Args, Context, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { fhirOf, FhirVersionArgs } from '../../../api/graphql/arguments.js';
import { PRICES } from '../../../api/graphql/prices.js';
import { RequestContext, type ArtifactSource } from '../../../api/graphql/request-context.js';
import { Artifact } from '../../../api/graphql/types/artifact.js';
import { Allow } from '../../../api/http/allow.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { asString, objectsIn } from '../../../fhir/json.js';
import { essenceOf } from '../../../fhir/text/media-type.js';
import { ArtifactComparer } from '../artifact-comparer.js';
import { textIn } from '../element-changes.js';
import { AttachmentText, DifferenceType } from './difference.types.js';

const SIDE = { description: 'A canonical, TYPE/ID, or TYPE/ID/_history/N for a revision.' };

@Resolver(() => Artifact)
export class DifferenceResolver {
  constructor(
    private readonly comparer: ArtifactComparer,
    private readonly bodies: ResourceBodies,
    private readonly lines: VersionLines,
  ) {}

  @Query(() => DifferenceType, { complexity: PRICES.diff })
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
    await context.spendOn(from, to);
    return this.comparer.compare(from, to);
  }

  @Query(() => [AttachmentText], {
    description: 'One for each attachment under content, to show two revisions side by side.',
    complexity: PRICES.analysis,
  })
  @Allow('read')
  async attachmentTexts(
    @Context() context: RequestContext,
    @Args('source', SIDE) source: string,
    @Args('contentTypes', { type: () => [String] }) wanted: string[],
    @Args() args: FhirVersionArgs,
  ): Promise<AttachmentText[]> {
    const revision = await this.comparer.find(context.caller, fhirOf(args), source);
    context.spendBytes(revision.size);
    return objectsIn((await this.bodies.resourceOf(revision)).content).map((attachment) => {
      const contentType = asString(attachment.contentType);
      const isWanted = 'data' in attachment && wanted.includes(essenceOf(contentType ?? ''));
      return { contentType, text: isWanted ? textIn(attachment) : undefined };
    });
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
