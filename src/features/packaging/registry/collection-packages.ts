import { Injectable, type OnModuleInit } from '@nestjs/common';
import { systemUser } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import {
  describeResource,
  isArtifact,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import {
  WriteHooks,
  type WriteHook,
  type Written,
} from '../../../core/artifacts/writing/write-hooks.js';
import { Bindings } from '../../../core/binding/bindings.js';
import { Dependencies } from '../../../core/binding/dependencies.js';
import {
  builtInPackagesOf,
  canonicalOf,
  isBlocking,
  neededBelow,
  soughtBy,
} from '../../../core/binding/dependency.js';
import { Database } from '../../../core/storage/database.js';
import { Markers } from '../../../core/storage/markers.js';
import { isReleased } from '../../../versioning/status.js';
import { Signatures } from '../../signatures/index.js';
import { packageArchiveOf } from '../export/package-archive.js';
import { packageIdOf, packageVersionOf } from '../export/package-name.js';
import { PackageRepository, type PackageClaim } from './package.repository.js';
import { inChunks, Publications } from './publications.js';

const REGISTRY = systemUser('registry');

/**
 * Makes packages of released collections. A collection may be imported before its parts, so its
 * package is made when it is first asked for with all of them released, and is then kept.
 */
@Injectable()
export class CollectionPackages implements WriteHook, OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly packages: PackageRepository,
    private readonly publications: Publications,
    private readonly dependencies: Dependencies,
    private readonly resources: ResourceRepository,
    private readonly bodies: ResourceBodies,
    private readonly markers: Markers,
    private readonly signatures: Signatures,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'feature');
  }

  async onModuleInit(): Promise<void> {
    await this.markers.once('package-claims', '1', async () => {
      for await (const stored of this.resources.all()) {
        if (stored.type === 'Library' && isReleased(stored))
          await this.written({ stored, resource: await this.bodies.resourceOf(stored) });
      }
    });
  }

  async written({ stored, resource }: Omit<Written, 'previous'>): Promise<void> {
    const name = isReleased(stored) && stored.version !== '' ? packageIdOf(resource) : undefined;
    if (name !== undefined)
      await this.packages.addClaim(stored, name, packageVersionOf(stored.version));
  }

  async deleted(stored: StoredResource): Promise<void> {
    if (stored.type === 'Library') await this.packages.removeClaim(stored);
  }

  /** Publishes what is ready under a name, and gives the reason for each version that is not. */
  async publishReady(name: string): Promise<Map<string, string>> {
    const waiting = new Map<string, string>();
    for (const claim of await this.packages.openClaims(name)) {
      const reason = await this.publish(name, claim);
      if (reason !== undefined) waiting.set(claim.version, reason);
    }
    return waiting;
  }

  private async publish(
    name: string,
    { collection, version }: PackageClaim,
  ): Promise<string | undefined> {
    const closure = await this.dependencies.closure(REGISTRY, { source: collection });
    const isDraft = (member: StoredResource) => isArtifact(member) && !isReleased(member);
    // What a lock holds below a claimed profile cannot change, so waiting for it would never end.
    const needed = new Set(neededBelow(collection, new Bindings(closure.dependencies)));
    const awaited = closure.dependencies.filter(
      (it) => it.followed && (needed.has(it) || !it.scope.lock),
    );
    const lacking = new Set([
      ...awaited.filter(isBlocking).map(soughtBy),
      ...awaited.flatMap(({ artifact }) =>
        artifact && isDraft(artifact) ? canonicalOf(artifact) : [],
      ),
    ]);
    const members = closure.members.filter((member) => !isDraft(member));
    if (lacking.size > 0)
      return `${describeResource(collection)} needs what is missing or not released: ${[...lacking].slice(0, 20).join(', ')}.`;

    const bodies = await this.bodies.bytesOfAll(members);
    const { bytes, manifest, contentDigest } = await packageArchiveOf({
      root: collection,
      rootBody: bodies[0] as Buffer,
      members,
      bodies,
      missing: [],
      dependencies: builtInPackagesOf(closure),
      isWhole: true,
      signatures: await this.signatures.textsOf(members, false),
    });
    await this.database.write(async () => {
      if (await this.publications.find(name, version)) return;
      await this.publications.publish(REGISTRY, {
        name,
        version,
        manifest,
        contentDigest,
        allReleased: members.every(isReleased),
        tarball: () => inChunks(bytes),
      });
    });
    return undefined;
  }
}
