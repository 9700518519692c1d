import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../core/access/permissions.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { referenceTo, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import {
  ChangeSet,
  isMember,
  type ChangeSetEntry,
} from '../../../core/binding/change-sets/change-set.js';
import type { PackageDependency } from '../../../core/binding/change-sets/change-set.entities.js';
import { builtInPackagesOf, type Closure } from '../../../core/binding/dependency.js';
import {
  ImportedPackageRepository,
  type PackageMember,
} from '../../../core/binding/imported-packages/imported-package.repository.js';
import {
  readDependency,
  versionAmong,
  isShipped,
} from '../../../core/binding/imported-packages/package-dependencies.js';
import { LockRepository } from '../../../core/binding/locks/lock.repository.js';
import { isExternal } from '../../../core/binding/matching/externals.js';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import {
  asObject,
  asString,
  type JsonObject,
  type Resource,
  listOrNothing,
} from '../../../fhir/json.js';
import { parseStored } from '../../../fhir/stored-json.js';
import { compareBytes } from '../../../versioning/comparisons.js';
import { isReleased } from '../../../versioning/status.js';
import { identityOf, Signatures, SigningKeys, type Identity } from '../../signatures/index.js';
import { isPackageName } from '../archive/package-json.js';
import { packageArchiveOf } from '../export/package-archive.js';
import { packageVersionOf } from '../export/package-name.js';
import { inChunks, PackageVersionTaken, Publications } from './publications.js';

/** The name of a guide's package. */
export const packageNameOf = (guide: Resource): string =>
  asString(guide.packageId) ?? asString(guide.id) ?? '';

/** Under the id that it has in the guide, since that is what the guide's references say. */
const asInGuide = ({ resource, reference }: ChangeSetEntry): StoredResource => ({
  ...resource,
  id: reference?.slice(reference.indexOf('/') + 1) ?? resource.id,
});

/** A second version of one package needs an alias. */
const asRecord = (dependencies: readonly PackageDependency[]): Record<string, string> =>
  Object.fromEntries(
    dependencies.map(({ name, version }, index) => {
      const isSecond = dependencies.slice(0, index).some((it) => it.name === name);
      return [isSecond ? `${name}-${index}@npm:${name}` : name, version];
    }),
  );

/** Whoever installs the package has not declared them, and would be told that they are missing. */
function declaredExternalsIn({ dependencies }: Closure): string[] {
  const declared = dependencies.filter(
    (it) => it.status === 'external' && it.followed && !isExternal(it, it.source.fhir),
  );
  return [...new Set(declared.map(({ target }) => target))].sort(compareBytes);
}

/** Publishes the package of a guide whose change set is being released. */
@Injectable()
export class GuidePackages {
  constructor(
    private readonly publications: Publications,
    private readonly imported: ImportedPackageRepository,
    private readonly locks: LockRepository,
    private readonly bodies: ResourceBodies,
    private readonly signatures: Signatures,
    private readonly keys: SigningKeys,
  ) {}

  async isPublished(name: string, guideVersion: string): Promise<boolean> {
    return (await this.publications.find(name, packageVersionOf(guideVersion))) !== undefined;
  }

  /** Call it in the releasing transaction, with the entries as they are released. */
  async publish(caller: Caller, changeSet: ChangeSet, closure: Closure): Promise<void> {
    const { guide, row } = changeSet;
    if (guide === undefined || guide.change === 'unchanged') return;
    const entries = [guide, ...changeSet.entries.filter((entry) => entry !== guide)];
    const bodies = await this.bodies.bytesOfAll(entries.map(({ resource }) => resource));
    const resource = parseStored(bodies[0] as Buffer);
    const [name, version] = [packageNameOf(resource), packageVersionOf(guide.resource.version)];
    if (!isPackageName(name))
      throw new BadParameter(`The guide's packageId, ${quoted(name)}, is no name for a package.`);
    const taken = await this.publications.find(name, version);
    if (taken !== undefined) throw new PackageVersionTaken(taken);

    const { borrowed, inOtherPackages } = await this.neededBy(entries, row.dependencies, closure);
    const packed = [...entries.map(asInGuide), ...borrowed];
    const sign = await this.keys.signer();
    const { bytes, manifest, contentDigest } = await packageArchiveOf({
      root: guide.resource,
      rootBody: bodies[0] as Buffer,
      members: packed,
      bodies: [...bodies, ...(await this.bodies.bytesOfAll(borrowed))],
      borrowed: new Set(borrowed),
      missing: [],
      dependencies: { ...builtInPackagesOf(closure), ...asRecord(row.dependencies) },
      isWhole: true,
      signatures: await this.signatures.textsOf(packed, false),
      signFiles: (files) =>
        sign({
          kind: 'package',
          name,
          version,
          time: new Date().toISOString(),
          files,
          inOtherPackages,
        }),
      stated: {
        name,
        private: undefined,
        type: 'IG',
        canonical: row.base,
        license: resource.license,
        externalDependencies: listOrNothing(declaredExternalsIn(closure)),
      },
    });
    await this.publications.publish(caller, {
      name,
      version,
      manifest: { ...manifest, dependencies: await this.installable(manifest, row.dependencies) },
      contentDigest,
      allReleased: true,
      tarball: () => inChunks(bytes),
    });

    // So that a guide which depends on this package binds within it. Only a lock keeps a member's own meaning as it is.
    const locks = await this.locks.ofAll(
      entries.filter((it) => !isMember(it)).map((it) => it.resource),
    );
    const members = entries
      .filter((entry) => isMember(entry) || locks.has(entry.resource.key))
      .map((entry): PackageMember => [entry.resource.key, referenceTo(asInGuide(entry))]);
    await this.imported.record({ name, version, manifest, byAdmin: true }, contentDigest, members);
  }

  /** The releases that a guide needs and lacks. It borrows those that no package that it depends on holds. */
  private async neededBy(
    entries: readonly ChangeSetEntry[],
    dependencies: readonly PackageDependency[],
    { members }: Closure,
  ): Promise<{ borrowed: StoredResource[]; inOtherPackages: Identity[] }> {
    const own = new Set(entries.map(({ resource }) => resource.key));
    const others = new Map(
      members.filter((it) => !own.has(it.key) && isReleased(it)).map((it) => [it.key, it]),
    );
    const path = (await this.imported.all()).searchPathBelow(
      dependencies.filter(({ name }) => !isShipped(name)),
    );
    const holders = await this.imported.holding([...others.values()]);
    const isElsewhere = ({ key }: StoredResource) =>
      holders.get(key)?.some((it) => path?.includes(it));
    return {
      borrowed: [...others.values()].filter((it) => !isElsewhere(it)),
      inOtherPackages: [...others.values()].filter(isElsewhere).map(identityOf),
    };
  }

  /** The archive names all that the guide depends on. npm would fail for want of any that is not here. */
  private async installable(
    manifest: JsonObject,
    dependencies: readonly PackageDependency[],
  ): Promise<JsonObject> {
    const listed = { ...asObject(manifest.dependencies) };
    for (const [key, value] of Object.entries(asRecord(dependencies))) {
      const { name, version } = readDependency(key, value);
      if (versionAmong(await this.publications.versionsOf(name), version) === undefined)
        listed[key] = undefined;
    }
    return listed;
  }
}
