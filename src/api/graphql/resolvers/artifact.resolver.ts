import { Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { VersionLine } from '../../../core/artifacts/version-line.js';
import { VersionLines } from '../../../core/artifacts/version-lines.js';
import { RawJson } from '../../../fhir/json.js';
import { formatCanonical } from '../../../versioning/canonical.js';
import { RequestContext, type ArtifactSource } from '../request-context.js';
import { JsonScalar } from '../scalars.js';
import { Artifact } from '../types/artifact.js';
import { VersionOrder } from '../types/versioning.js';

@Resolver(() => Artifact)
export class ArtifactResolver {
  constructor(private readonly lines: VersionLines) {}

  @ResolveField(() => String)
  resourceType(@Parent() source: ArtifactSource): string {
    return source.type;
  }

  @ResolveField(() => String, { nullable: true })
  version(@Parent() source: ArtifactSource): string | null {
    return source.version || null;
  }

  @ResolveField(() => String, {
    description: 'draft, active, retired or unknown. A resource that is no artifact has unknown.',
  })
  status(@Parent() source: ArtifactSource): string {
    return source.status ?? 'unknown';
  }

  @ResolveField(() => String, { nullable: true, description: 'URL|VERSION' })
  canonical(@Parent() { url, version }: ArtifactSource): string | null {
    return url && formatCanonical(url, version);
  }

  @ResolveField(() => JsonScalar, { description: 'The whole resource, as stored.' })
  async resource(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<RawJson> {
    const bytes = await context.bytesOf(source);
    context.spendBytes(bytes.length);
    return new RawJson(bytes);
  }

  @ResolveField(() => [Artifact], {
    description: 'All versions of its url, newest first whatever their status.',
  })
  async versions(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<StoredResource[]> {
    return context.counted(
      (await this.lineOf(source, context))?.versionsFor(context.caller) ?? [source],
    );
  }

  @ResolveField(() => Artifact, { nullable: true, description: 'What its bare url resolves to.' })
  async latest(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<StoredResource | undefined> {
    return (await this.lineOf(source, context))?.find(context.caller, undefined);
  }

  @ResolveField(() => VersionOrder, { nullable: true })
  async versionOrder(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<VersionOrder | undefined> {
    const line = await this.lineOf(source, context);
    return (
      line && {
        algorithm: line.algorithm.name,
        source: line.algorithm.source,
        warnings: line.warningsFor(context.caller),
      }
    );
  }

  private async lineOf(
    { fhir, url, contained }: ArtifactSource,
    context: RequestContext,
  ): Promise<VersionLine | undefined> {
    if (url === null || contained !== undefined) return undefined;
    return context.batched(`lines ${fhir}`, url, (urls) => this.lines.getAll(fhir, urls));
  }
}
