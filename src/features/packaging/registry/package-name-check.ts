import { Injectable } from '@nestjs/common';
import { Forbidden, may, type Caller } from '../../../core/access/permissions.js';
import { ImportedPackageRepository } from '../../../core/binding/imported-packages/imported-package.repository.js';
import { isShipped } from '../../../core/binding/imported-packages/package-dependencies.js';
import { asString } from '../../../fhir/json.js';
import { ReleaseChecks, type Move, type ReleaseCheck } from '../../lifecycle/index.js';
import type { Family } from '../../review/index.js';
import { isPackageName } from '../archive/package-json.js';
import { packageIdOf } from '../export/package-name.js';
import { packageNameOf } from './guide-packages.js';
import { PackageRepository } from './package.repository.js';
import { manifestOf } from './registry.js';

/** A release can publish a package. A maintainer's must not take the next version of someone else's. */
@Injectable()
export class PackageNameCheck implements ReleaseCheck {
  constructor(
    private readonly packages: PackageRepository,
    private readonly imported: ImportedPackageRepository,
    checks: ReleaseChecks,
  ) {
    checks.register(this, 'feature');
  }

  async beforeRelease(
    caller: Caller,
    { changeSet, teams }: Family,
    moves: readonly Move[],
  ): Promise<void> {
    if (may(caller, 'store-released')) return;
    const isCallers = (urls: (string | null)[]) => {
      const url = urls.find((it) => teams.ownerOf({ url: it })) ?? null;
      return teams.may(caller, 'release', [{ url }]);
    };
    for (const { original, content } of moves) {
      const name = changeSet?.isGuide(original) ? packageNameOf(content) : packageIdOf(content);
      if (name === undefined || !isPackageName(name)) continue;
      if (isShipped(name) || !(await this.homesOf(name)).every(isCallers))
        throw new Forbidden(
          `Releasing ${original.url ?? original.id} would publish the package ${name}, which has versions that are not your team's. Give it another package id, or ask an admin to release it.`,
        );
    }
  }

  /** For each version, the urls that say whose it is. The first that has a team decides. */
  private async homesOf(name: string): Promise<(string | null)[][]> {
    const published = await this.packages.versionsOf(name);
    // Guides bind within what an admin has imported, even if the registry did not take it.
    const unpublished = (await this.imported.all())
      .named(name)
      .filter(({ byAdmin, version }) => byAdmin && !published.some((it) => it.version === version));
    const manifests = [
      ...published.map(manifestOf),
      ...unpublished.map(({ manifest }) => manifest),
    ];
    const claims = await this.packages.openClaims(name);
    return [
      ...manifests.map(({ url, canonical }) => [url, canonical].map((it) => asString(it) ?? null)),
      ...claims.map(({ collection }) => [collection.url]),
    ];
  }
}
