import { Injectable } from '@nestjs/common';
import type {
  PackageListing,
  PackageVersion,
  PackageVersions,
} from '../../../contract/registry.js';
import { demand, seesDrafts, type Caller } from '../../../core/access/permissions.js';
import {
  dependenciesIn,
  isPreRelease,
  versionAmong,
} from '../../../core/binding/imported-packages/package-dependencies.js';
import { NotFound } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import { asString, type JsonObject, type Resource } from '../../../fhir/json.js';
import { labelOf } from '../../../fhir/release.js';
import { Settings } from '../../../settings.js';
import { orderVersions } from '../../../versioning/ordering.js';
import { isPackageName, isOfHl7, statedReleaseOf } from '../archive/package-json.js';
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

export const latestAmong = (newestFirst: PublishedPackage[]): PublishedPackage | undefined =>
  newestFirst.find(({ version }) => !isPreRelease(version)) ?? newestFirst[0];

export const manifestOf = ({ manifest }: PublishedPackage) => JSON.parse(manifest) as JsonObject;

/** `wanted` is a version, a range such as `2.0.x`, or `latest`. */
function publishedAs(
  wanted: string,
  newestFirst: PublishedPackage[],
): PublishedPackage | undefined {
  if (wanted === 'latest') return latestAmong(newestFirst);
  const meant = versionAmong(
    newestFirst.map(({ version }) => version),
    wanted,
  );
  return newestFirst.find(({ version }) => version === meant);
}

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

  /** The versions of each package that has `part` in its name, newest first. */
  async all(caller: Caller, part = ''): Promise<Map<string, PublishedPackage[]>> {
    demand(caller, 'read');
    const all = new Map<string, PublishedPackage[]>();
    for (const name of await this.packages.names()) {
      if (name.toLowerCase().includes(part.toLowerCase()))
        all.set(name, (await this.list(caller, name)).newestFirst);
    }
    return all;
  }

  async listings(caller: Caller): Promise<PackageListing[]> {
    return [...(await this.all(caller))].flatMap(([name, published]) => {
      const latest = latestAmong(published)?.version;
      const versions = published.map(({ version }) => version);
      return latest === undefined ? [] : { name, latest, versions };
    });
  }

  /** All versions of a package: what npm calls a packument. */
  async describe(caller: Caller, name: string, base: string): Promise<PackageVersions> {
    const listing = await this.list(caller, name);
    const latest = latestAmong(listing.newestFirst);
    if (latest === undefined) throw this.explainMiss(name, listing);
    const oldestFirst = listing.newestFirst.toReversed();
    const versions: PackageVersions['versions'] = {};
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
  ): Promise<PackageVersion> {
    const { name, version, shasum, integrity } = published;
    const manifest = manifestOf(published);
    const dependencies: PackageVersion['dependencies'] = {};
    for (const { name: other, version: wanted, alias } of dependenciesIn(manifest)) {
      // npm would fail for want of one of these here.
      if (isOfHl7(other) && !publishedAs(wanted, await this.visible(caller, other))) continue;
      dependencies[alias ?? other] = alias === undefined ? wanted : `npm:${other}@${wanted}`;
    }
    const tarball = `${base}/${name.replace('/', '%2f')}/-/${tarballPrefixOf(name)}${version}.tgz`;
    return {
      _id: `${name}@${version}`,
      name,
      version,
      ...manifest,
      fhirVersion: labelOf(statedReleaseOf(manifest)),
      dependencies,
      dist: { tarball, shasum, integrity },
    };
  }

  async find(caller: Caller, name: string, version: string): Promise<PublishedPackage> {
    const listing = await this.list(caller, name);
    const found = publishedAs(version, listing.newestFirst);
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
