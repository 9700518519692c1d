import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { demand, maySee, systemUser, type Caller } from '../../access/permissions.js';
import { ResourceRepository } from '../../artifacts/resource.repository.js';
import { isArtifact, type StoredResource } from '../../artifacts/stored-resource.js';
import { Markers } from '../../storage/markers.js';
import { Bindings, type Binding } from '../bindings.js';
import { Dependencies } from '../dependencies.js';
import { canonicalOf, type Closure } from '../dependency.js';
import { FOR_VALIDATION, isForValidation, type Edge } from '../graph/edge.js';
import { GraphIndex } from '../graph/graph-index.js';
import { entryOf, type Lock, type LockEntry } from './lock.js';
import { LockRepository } from './lock.repository.js';

export const LOCKS_MARKER = 'locks';

/** A lock as one caller may see it. The digest is that of the whole. */
export interface LockView extends Pick<Lock, 'digest' | 'reconstructed' | 'lockedAt'> {
  entries: LockEntry[];
}

/** A draft, and what releasing it has just stored. */
export interface Release {
  draft: StoredResource;
  released: StoredResource;
  content: Resource;
}

const isLocked = (edge: Edge): boolean => edge.followed || isForValidation(edge);

const isDraft = (resource: StoredResource | undefined): boolean =>
  resource !== undefined && isArtifact(resource) && !isReleased(resource);

/** Releasing rewrites versions, and adds to the ends of lists. So an edge keeps its place. */
const placeOf = ({ path, form, cql }: Edge): string => JSON.stringify([path, form, cql?.name]);

/** Writes the lock of each release, and shows it. */
@Injectable()
export class Locks implements OnApplicationBootstrap {
  constructor(
    private readonly repository: LockRepository,
    private readonly dependencies: Dependencies,
    private readonly index: GraphIndex,
    private readonly resources: ResourceRepository,
    private readonly markers: Markers,
  ) {}

  /** Gives earlier releases their locks, once the graph is indexed. */
  async onApplicationBootstrap(): Promise<void> {
    await this.markers.once(LOCKS_MARKER, '1', async () => {
      for (const key of await this.repository.unlockedReleases()) {
        const [source] = (await this.resources.byKeys([key])) as [StoredResource];
        const { dependencies } = await this.dependencies.closure(
          systemUser('locks'),
          { source },
          { withValidation: true },
        );
        await this.repository.add(source, dependencies, { draftDigest: null, reconstructed: true });
      }
    });
  }

  /** Locks each release to the closure that passed the gates. Nothing is bound afresh. */
  async write(releases: readonly Release[], approved: Closure): Promise<void> {
    const becomes = new Map(releases.map(({ draft, released }) => [draft.key, released]));
    const now = (resource: StoredResource) => becomes.get(resource.key) ?? resource;
    const before = new Bindings<Binding>(
      approved.dependencies.map((it) => ({
        ...it,
        source: now(it.source),
        artifact: it.artifact && now(it.artifact),
        // The gates let a draft through only at or below a claimed profile. No package is to hold it.
        ...(isDraft(it.artifact && now(it.artifact)) &&
          it.followed &&
          !it.scope.lock &&
          FOR_VALIDATION),
      })),
    );
    const byCanonical = new Map(approved.members.map(now).map((it) => [canonicalOf(it), it]));
    const all = new Bindings([
      ...releases.flatMap((release) => this.rewritten(release, before, byCanonical)),
      ...approved.members.filter(({ key }) => !becomes.has(key)).flatMap((it) => before.of(it)),
    ]);
    for (const { draft, released } of releases) {
      const origin = { draftDigest: draft.digest, reconstructed: false };
      await this.repository.add(released, all.below(released, isLocked), origin);
    }
  }

  /** Nothing for a draft, or for what was published elsewhere. */
  async viewAll(
    caller: Caller,
    artifacts: readonly StoredResource[],
  ): Promise<(LockView | undefined)[]> {
    demand(caller, 'read');
    const locks = await this.repository.ofAll(artifacts.filter(isReleased));
    const isHidden = ({ artifact }: Binding) => artifact !== undefined && !maySee(caller, artifact);
    const masked = { status: 'missing', artifact: undefined, caveat: undefined } as const;
    return artifacts.map((artifact) => {
      const lock = isReleased(artifact) ? locks.get(artifact.key) : undefined;
      if (lock === undefined) return undefined;
      const { digest, reconstructed, lockedAt } = lock;
      const entries = lock.bindings
        .below(artifact, (binding) => isLocked(binding) && !isHidden(binding))
        .map((binding) => entryOf(isHidden(binding) ? { ...binding, ...masked } : binding));
      return { digest, reconstructed, lockedAt, entries };
    });
  }

  /** The edges of the released content. Those that the release added name a member of the closure. */
  private rewritten(
    { released: source, content }: Release,
    before: Bindings,
    byCanonical: ReadonlyMap<string, StoredResource>,
  ): Binding[] {
    const byPlace = new Map<string, Binding[]>();
    for (const binding of before.of(source))
      byPlace.set(placeOf(binding), [...(byPlace.get(placeOf(binding)) ?? []), binding]);
    const own = this.index.read(content, source.fhir).node.edges.map((edge): Binding => {
      const approved = byPlace.get(placeOf(edge))?.shift();
      if (approved !== undefined) {
        const { artifact, pinned } = approved;
        const canonical = artifact && pinned !== undefined ? canonicalOf(artifact) : pinned;
        return { ...approved, target: edge.target, cql: edge.cql, pinned: canonical };
      }
      const artifact = byCanonical.get(edge.target);
      return { ...edge, source, artifact, status: artifact ? 'resolved' : 'external' };
    });
    return [...own, ...[...byPlace.values()].flat().filter(isForValidation)];
  }
}
