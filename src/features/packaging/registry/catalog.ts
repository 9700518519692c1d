import { Injectable } from '@nestjs/common';
import type { CatalogEntry } from '../../../contract/registry.js';
import type { Caller } from '../../../core/access/permissions.js';
import {
  dependenciesIn,
  isPreRelease,
} from '../../../core/binding/imported-packages/package-dependencies.js';
import { asString, type JsonObject } from '../../../fhir/json.js';
import { labelOf, releaseOfVersion } from '../../../fhir/release.js';
import { statedReleaseOf } from '../archive/package-json.js';
import { PackageRepository } from './package.repository.js';
import { latestAmong, manifestOf, Registry } from './registry.js';

export interface CatalogQuery {
  name?: string | undefined;
  canonical?: string | undefined;
  pkgcanonical?: string | undefined;
  fhirversion?: string | undefined;
  dependency?: string | undefined;
  prerelease?: boolean | undefined;
}

function hasFhirVersion(manifest: JsonObject, wanted: string): boolean {
  const fhir = statedReleaseOf(manifest);
  return fhir === (releaseOfVersion(wanted) ?? wanted.toLowerCase());
}

function dependsOn(manifest: JsonObject, wanted: string): boolean {
  const [name, version] = wanted.split(/[|#]/);
  return dependenciesIn(manifest).some(
    (it) => it.name === name && (version === undefined || it.version === version),
  );
}

/** Finds packages as FHIR's registries do. */
@Injectable()
export class Catalog {
  constructor(
    private readonly registry: Registry,
    private readonly packages: PackageRepository,
  ) {}

  /** `base` is the address of `/packages`. */
  async find(caller: Caller, query: CatalogQuery, base: string): Promise<CatalogEntry[]> {
    const { name: part = '', canonical, pkgcanonical, fhirversion, dependency, prerelease } = query;
    const holders = canonical ? await this.packages.keysHolding(canonical) : [];
    const entries: CatalogEntry[] = [];
    for (const [name, newestFirst] of await this.registry.all(caller, part)) {
      const matching = newestFirst.filter((published) => {
        const manifest = manifestOf(published);
        return (
          (!canonical || manifest.canonical === canonical || holders.includes(published.key)) &&
          (!pkgcanonical || manifest.canonical === pkgcanonical) &&
          (!fhirversion || hasFhirVersion(manifest, fhirversion)) &&
          (!dependency || dependsOn(manifest, dependency)) &&
          (prerelease !== false || !isPreRelease(published.version))
        );
      });
      const found = prerelease ? matching[0] : latestAmong(matching);
      if (found === undefined) continue;
      const manifest = manifestOf(found);
      const description = asString(manifest.description) ?? null;
      const fhirVersion = labelOf(statedReleaseOf(manifest));
      entries.push({
        ...{ Name: name, Description: description, FhirVersion: fhirVersion },
        ...{ name, description, fhirVersion, version: found.version },
        canonical: asString(manifest.canonical) ?? null,
        url: `${base}/${name.replace('/', '%2f')}/${found.version}`,
      });
    }
    return entries;
  }
}
