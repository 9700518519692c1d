import { Args, Context, Query, Resolver } from '@nestjs/graphql';
import {
  CanonicalResolver as CanonicalResolver,
  type Resolution,
} from '../../../core/artifacts/canonical-resolver.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import { digestOf } from '../../../fhir/digest.js';
import { asString } from '../../../fhir/json.js';
import { compareVersions } from '../../../versioning/compare-versions.js';
import { Allow } from '../../http/allow.js';
import { AddressArgs, addressOf, fhirOf, FhirVersionArgs, type Optional } from '../arguments.js';
import { RequestContext, type ArtifactSource } from '../request-context.js';
import { Artifact } from '../types/artifact.js';
import { VersionComparison } from '../types/versioning.js';

const text = { type: () => String, nullable: true };

/** A contained resource speaks for itself, but has its container's status and revision. */
export function sourceOf({ artifact, contained }: Resolution): ArtifactSource {
  if (contained === undefined) return artifact;
  const own = (name: string) => asString(contained[name]) ?? null;
  const labels = {
    url: own('url'),
    name: own('name'),
    title: own('title'),
    publisher: own('publisher'),
    date: own('date'),
  };
  return {
    ...artifact,
    ...labels,
    type: contained.resourceType,
    id: own('id') ?? '',
    version: own('version') ?? '',
    digest: digestOf(contained),
    contained,
  };
}

@Resolver()
export class LookupResolver {
  constructor(
    private readonly resolver: CanonicalResolver,
    private readonly reader: ResourceReader,
    private readonly manifests: Manifests,
  ) {}

  @Query(() => Artifact, {
    nullable: true,
    description: 'The artifact that a canonical means, or null if there is none.',
  })
  @Allow('read')
  async resolve(
    @Context() { caller }: RequestContext,
    @Args('canonical') canonical: string,
    @Args() args: FhirVersionArgs,
    @Args('manifest', text) manifest: Optional<string>,
  ): Promise<ArtifactSource | undefined> {
    const [fhir, pinning] = [fhirOf(args), { manifest: manifest ?? undefined }];
    const pinned = await this.manifests.pin(caller, fhir, canonical, pinning);
    const resolution = await this.resolver.find(caller, fhir, pinned);
    const scope = await this.manifests.scopeFor(caller, fhir, pinning);
    return resolution && { ...sourceOf(resolution), scope };
  }

  @Query(() => Artifact, { nullable: true })
  @Allow('read')
  async artifact(
    @Context() { caller }: RequestContext,
    @Args() args: AddressArgs,
  ): Promise<StoredResource | undefined> {
    const stored = await this.reader.find(caller, addressOf(args));
    return stored?.deleted ? undefined : stored;
  }

  @Query(() => VersionComparison, {
    description: 'With no algorithm and no expression, the algorithm is inferred from the two.',
  })
  @Allow('read')
  async compareVersions(
    @Context() context: RequestContext,
    @Args('version1') version1: string,
    @Args('version2') version2: string,
    @Args('algorithm', text) algorithm: Optional<string>,
    @Args('expression', text) expression: Optional<string>,
  ): Promise<VersionComparison> {
    const question = {
      version1,
      version2,
      algorithm: algorithm ?? undefined,
      expression: expression ?? undefined,
    };
    const answer = await compareVersions(question, context.fhirPathBudget);
    return { ...answer, algorithm: answer.algorithm.name, source: answer.algorithm.source };
  }
}
