import { Args, Context, Parent, ResolveField, Resolver } from '@nestjs/graphql';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Dependencies } from '../../../core/binding/dependencies.js';
import {
  boundCanonicalOf,
  withoutRepeatsInCql,
  type Dependency as Edge,
} from '../../../core/binding/dependency.js';
import { Dependents, sourcesOf } from '../../../core/binding/dependents.js';
import { Locks, type LockView } from '../../../core/binding/locks/locks.js';
import { Manifests } from '../../../core/binding/manifests/manifests.js';
import type { Optional } from '../arguments.js';
import { PRICES } from '../prices.js';
import { RequestContext, type ArtifactSource } from '../request-context.js';
import { Artifact } from '../types/artifact.js';
import { Dependency } from '../types/dependency.js';
import { Lock, LockEntry } from '../types/lock.js';

/** Each target once. What it resolves to takes the scope along, for the next level of the query. */
function byTarget(edges: readonly Edge[]): Dependency[] {
  const found = new Map<string, Dependency>();
  for (const edge of withoutRepeatsInCql(edges)) {
    const key = `${String(edge.followed)} ${edge.target}`;
    const artifact: ArtifactSource | undefined = edge.artifact && {
      ...edge.artifact,
      scope: edge.scope,
    };
    const dependency = found.get(key) ?? {
      ...edge,
      canonical: edge.target,
      elements: [],
      artifact,
      builtIn: edge.builtIn && boundCanonicalOf(edge),
      warning: edge.caveat?.message,
    };
    dependency.elements.push(edge.path);
    dependency.owned ||= edge.owned;
    found.set(key, dependency);
  }
  return [...found.values()];
}

@Resolver(() => Artifact)
export class DependenciesResolver {
  constructor(
    private readonly down: Dependencies,
    private readonly up: Dependents,
    private readonly manifests: Manifests,
    private readonly locks: Locks,
    private readonly resources: ResourceRepository,
  ) {}

  @ResolveField(() => [Dependency], { description: 'What it needs directly, outside itself.' })
  async dependencies(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
    @Args('manifest', {
      type: () => String,
      nullable: true,
      description: 'By default, the one that it was resolved under.',
    })
    manifest: Optional<string>,
    @Args('cited', { type: () => Boolean, nullable: true, description: 'Also what it only cites.' })
    cited: Optional<boolean>,
  ): Promise<Dependency[]> {
    const { caller } = context;
    const scope =
      manifest == null
        ? source.scope
        : await context.batched(`manifest ${source.fhir} ${manifest}`, source, async (sources) => {
            const shared = await this.manifests.scopeFor(caller, source.fhir, { manifest });
            return sources.map(() => shared);
          });
    const edges = await context.batched('dependencies', { source, scope }, async (asked) => {
      const sources = await this.stored(asked.map((it) => it.source));
      return this.down.direct(
        caller,
        sources.map((it, index) => ({ source: it, scope: asked[index]?.scope })),
      );
    });
    return context.counted(
      byTarget(edges.filter(({ form, followed }) => form !== 'contained' && (followed || cited))),
    );
  }

  @ResolveField(() => [Artifact], { description: 'What needs this very version directly.' })
  async dependents(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<StoredResource[]> {
    const edges = await context.batched('dependents', source, async (sources) =>
      this.up.direct(context.caller, await this.stored(sources)),
    );
    return context.counted(sourcesOf(edges));
  }

  @ResolveField(() => Lock, {
    nullable: true,
    description: 'What its references mean for good. Null unless it was released here.',
    complexity: PRICES.lookup,
  })
  async lock(
    @Parent() source: ArtifactSource,
    @Context() context: RequestContext,
  ): Promise<LockView | undefined> {
    return context.batched('locks', source, (sources) =>
      this.locks.viewAll(context.caller, sources),
    );
  }

  /** In the graph, a contained resource is one with its container. */
  private async stored(sources: readonly ArtifactSource[]): Promise<StoredResource[]> {
    const containers = await this.resources.byKeys(
      sources.filter((it) => it.contained).map(({ key }) => key),
    );
    return sources.map(
      (source) => (source.contained && containers.find(({ key }) => key === source.key)) ?? source,
    );
  }
}

@Resolver(() => Lock)
export class LockResolver {
  @ResolveField(() => [LockEntry], { description: 'Each reference, at any depth, nearest first.' })
  entries(@Parent() lock: LockView, @Context() context: RequestContext): LockEntry[] {
    return context.counted(lock.entries);
  }
}
