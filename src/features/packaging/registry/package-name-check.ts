import { Injectable } from '@nestjs/common';
import { Forbidden, may, type Caller } from '../../../core/access/permissions.js';
import { asString, type JsonObject } from '../../../fhir/json.js';
import { ReleaseChecks, type Move, type ReleaseCheck } from '../../lifecycle/index.js';
import type { Family } from '../../review/index.js';
import { isPackageName } from '../archive/package-json.js';
import { packageIdOf } from '../export/package-name.js';
import { packageNameOf } from './guide-packages.js';
import { PackageRepository } from './package.repository.js';

/** A release can publish a package. A maintainer's must not take the next version of someone else's. */
@Injectable()
export class PackageNameCheck implements ReleaseCheck {
  constructor(
    private readonly packages: PackageRepository,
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
    const isCallers = (urls: (string | null)[]) =>
      urls.some((url) => teams.may(caller, 'release', [{ url }]));
    for (const { original, content } of moves) {
      const name = changeSet?.isGuide(original) ? packageNameOf(content) : packageIdOf(content);
      if (name === undefined || !isPackageName(name)) continue;
      if (!(await this.homesOf(name)).every(isCallers))
        throw new Forbidden(
          `Releasing ${original.url ?? original.id} would publish the package ${name}, which has versions that are not your team's. Give it another package id, or ask an admin to release it.`,
        );
    }
  }

  /** For each version, the urls that say whose it is. */
  private async homesOf(name: string): Promise<(string | null)[][]> {
    const published = (await this.packages.versionsOf(name)).map(({ manifest }) => {
      const { canonical, url } = JSON.parse(manifest) as JsonObject;
      return [canonical, url].map((it) => asString(it) ?? null);
    });
    const claims = await this.packages.openClaims(name);
    return [...published, ...claims.map(({ collection }) => [collection.url])];
  }
}
