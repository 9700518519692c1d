import { type JsonObject, listOrNothing, stringsIn } from '../../../fhir/json.js';
import type { PackageDependency } from '../change-sets/change-set.entities.js';
import { dependenciesIn, isShipped, versionAmong } from './package-dependencies.js';

/** An archive with a `package.json` whose resources were imported. */
export interface ImportedPackage {
  key: number;
  name: string;
  version: string;
  /** Of its `package.json`, the `canonical`, `dependencies` and `externalDependencies`. */
  manifest: JsonObject;
  /** Only such a package has a say in what released content means. */
  byAdmin: boolean;
}

/** Stands first in a search path, where the source's own package would. */
const NO_PACKAGE = 0;

/** All imported packages, oldest first. */
export class ImportedPackages {
  private readonly paths = new Map<number, number[]>();

  constructor(private readonly all: readonly ImportedPackage[]) {}

  /** An admin's imports of that name, or else anyone's. */
  named(name: string): ImportedPackage[] {
    const named = this.all.filter((it) => it.name === name);
    return named.some(({ byAdmin }) => byAdmin) ? named.filter(({ byAdmin }) => byAdmin) : named;
  }

  /** Of the packages that hold a resource, the one that it is from. A release stays with its first. */
  homeAmong(keys: readonly number[], isReleased: boolean): number | undefined {
    const holding = this.all.filter(({ key }) => keys.includes(key));
    return (isReleased ? holding.find(({ byAdmin }) => byAdmin) : holding.at(-1))?.key;
  }

  /** What a guide that was released on another Canonry declared to be kept elsewhere. */
  externalsOf(key: number | undefined): string[] | undefined {
    const found = this.all.find((it) => it.key === key && it.byAdmin);
    return listOrNothing(stringsIn(found?.manifest.externalDependencies));
  }

  /** The package, then those that it depends on at the versions that it names, nearest first. */
  searchPathOf(key: number): number[] {
    let path = this.paths.get(key);
    if (path === undefined) {
      const reached = new Set(this.all.filter((it) => it.key === key));
      for (const dependent of reached) {
        for (const { name, version } of dependenciesIn(dependent.manifest)) {
          const found = this.find(name, version, dependent.byAdmin);
          if (found !== undefined) reached.add(found);
        }
      }
      this.paths.set(key, (path = [...reached].map((it) => it.key)));
    }
    return path;
  }

  /** The same for a guide that is no package yet. Nothing if none of its dependencies is held. */
  searchPathBelow(dependencies: readonly PackageDependency[]): number[] | undefined {
    const held = dependencies.flatMap(({ name, version }) => this.find(name, version, true) ?? []);
    const below = held.flatMap(({ key }) => this.searchPathOf(key));
    return held.length === 0
      ? undefined
      : [...new Set([NO_PACKAGE, ...held.map(({ key }) => key), ...below])];
  }

  /** Those of a guide's dependencies that are not held, and that Canonry does not ship. */
  lacking(dependencies: readonly PackageDependency[]): PackageDependency[] {
    return dependencies.filter(
      ({ name, version }) => !isShipped(name) && !this.find(name, version, false),
    );
  }

  private find(name: string, version: string, needsAdmin: boolean): ImportedPackage | undefined {
    const named = this.all.filter((it) => it.name === name);
    for (const held of [named.filter(({ byAdmin }) => byAdmin), needsAdmin ? [] : named]) {
      const meant = versionAmong(
        held.map((it) => it.version),
        version,
      );
      if (meant !== undefined) return held.findLast((it) => it.version === meant);
    }
    return undefined;
  }
}
