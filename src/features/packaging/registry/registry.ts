import { Injectable } from '@nestjs/common';
import { demand, seesDrafts, type Caller } from '../../../core/access/permissions.js';
import { allBuiltIns } from '../../../core/binding/matching/built-ins.js';
import { NotFound } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asObject, asString, type JsonObject, type Resource } from '../../../fhir/json.js';
import { Settings } from '../../../settings.js';
import { readSemver } from '../../../versioning/lenient-semver.js';
import { orderVersions } from '../../../versioning/ordering.js';
import { isCorePackage, isPackageName } from '../archive/package-json.js';
import { packageVersionOf } from '../export/package-name.js';
import { CollectionPackages } from './collection-packages.js';
import { packageNameOf } from './guide-packages.js';
import type { PublishedPackage } from './package.entities.js';
import { PackageRepository } from './package.repository.js';

interface Listing {
  newestFirst: PublishedPackage[];
  /** Why a collection's version is not served yet. */
  waiting: Map<string, string>;
}

const latestIn = ({ newestFirst }: Listing): PublishedPackage | undefined =>
  newestFirst.find(({ version }) => readSemver(version)?.preRelease.length === 0) ?? newestFirst[0];

const tarballPrefixOf = (name: string): string => `${name.replace(/^.*\//s, '')}-`;

export function versionInTarballName(name: string, file: string): string | undefined {
  const prefix = tarballPrefixOf(name);
  return file.startsWith(prefix) && file.endsWith('.tgz')
    ? file.slice(prefix.length, -'.tgz'.length)
    : undefined;
}

/** Answers as an npm registry does. `base` is the address of `/packages`. */
@Injectable()
export class Registry {
  constructor(
    private readonly packages: PackageRepository,
    private readonly collections: CollectionPackages,
    private readonly settings: Settings,
  ) {}

  async catalog(caller: Caller): Promise<JsonObject[]> {
    demand(caller, 'read');
    const entries = [];
    for (const name of await this.packages.names()) {
      const listing = await this.list(caller, name);
      const versions = listing.newestFirst.map(({ version }) => version);
      if (versions.length > 0) entries.push({ name, latest: latestIn(listing)?.version, versions });
    }
    return entries;
  }

  /** All versions of a package: what npm calls a packument. */
  async describe(caller: Caller, name: string, base: string): Promise<JsonObject> {
    const listing = await this.list(caller, name);
    const latest = latestIn(listing);
    if (latest === undefined) throw this.explainMiss(name, listing);
    const oldestFirst = listing.newestFirst.toReversed();
    const versions: JsonObject = {};
    for (const published of oldestFirst)
      versions[published.version] = await this.describeVersion(caller, published, base);
    return {
      _id: name,
      name,
      'dist-tags': { latest: latest.version },
      versions,
      time: Object.fromEntries(
        oldestFirst.map(({ version, publishedAt }) => [version, publishedAt]),
      ),
    };
  }

  async describeVersion(
    caller: Caller,
    published: PublishedPackage,
    base: string,
  ): Promise<JsonObject> {
    const { name, version, shasum, integrity } = published;
    const manifest = JSON.parse(published.manifest) as JsonObject;
    const dependencies: JsonObject = {};
    for (const [other, range] of Object.entries(asObject(manifest.dependencies) ?? {})) {
      // FHIR's tools bring these packages themselves, while npm would fail for want of them here.
      const isOfHl7 =
        isCorePackage(other) || allBuiltIns().some(({ packageId }) => packageId === other);
      const isAtHand =
        !isOfHl7 || (await this.visible(caller, other)).some((it) => it.version === range);
      if (isAtHand) dependencies[other] = range;
    }
    const tarball = `${base}/${name.replace('/', '%2f')}/-/${tarballPrefixOf(name)}${version}.tgz`;
    return {
      _id: `${name}@${version}`,
      name,
      version,
      ...manifest,
      dependencies,
      dist: { tarball, shasum, integrity },
    };
  }

  /** `version` is an exact one, or `latest`. */
  async find(caller: Caller, name: string, version: string): Promise<PublishedPackage> {
    const listing = await this.list(caller, name);
    const found =
      version === 'latest'
        ? latestIn(listing)
        : listing.newestFirst.find((it) => it.version === version);
    if (found === undefined) throw this.explainMiss(name, listing, version);
    return found;
  }

  /** The package of this version of an ImplementationGuide, if the caller may install it. */
  async packageOfGuide(caller: Caller, guide: Resource): Promise<PublishedPackage | undefined> {
    demand(caller, 'read');
    const [name, stated] = [packageNameOf(guide), asString(guide.version) ?? ''];
    const published = isPackageName(name) ? await this.visible(caller, name) : [];
    return published.find(({ version }) => [stated, packageVersionOf(stated)].includes(version));
  }

  bytesOf(published: PublishedPackage): AsyncIterable<Buffer> {
    return this.packages.bytesOf(published);
  }

  private async visible(caller: Caller, name: string): Promise<PublishedPackage[]> {
    return (await this.packages.versionsOf(name)).filter(
      ({ allReleased }) => allReleased || seesDrafts(caller),
    );
  }

  private async list(caller: Caller, name: string): Promise<Listing> {
    demand(caller, 'read');
    if (!isPackageName(name)) return { newestFirst: [], waiting: new Map() };
    const waiting = await this.collections.publishReady(name);
    const versions = (await this.visible(caller, name)).map((published) => {
      return { ...published, status: 'active' as const, date: null, algorithm: null };
    });
    const { newestFirst } = await orderVersions(versions, this.settings.fhirPathBudget());
    // The reasons name drafts.
    return { newestFirst, waiting: seesDrafts(caller) ? waiting : new Map<string, string>() };
  }

  private explainMiss(name: string, { newestFirst, waiting }: Listing, version?: string): NotFound {
    const reason =
      waiting.get(version ?? '') ??
      (newestFirst.length === 0 ? [...waiting.values()][0] : undefined);
    if (reason !== undefined)
      return new NotFound(`The package ${name} cannot be served yet. ${reason}`);
    if (newestFirst.length === 0) return new NotFound(`There is no package ${quoted(name)}.`);
    const versions = newestFirst.map((published) => published.version).join(', ');
    return new NotFound(
      `The package ${name} has no version ${quoted(version ?? '')}. Its versions are: ${versions}.`,
    );
  }
}
