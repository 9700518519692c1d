import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../core/artifacts/version-lines.js';
import { Dependents, sourcesOf } from '../../core/binding/dependents.js';
import { isNeeded } from '../../core/binding/graph/edge.js';
import { baseOf } from '../../core/binding/graph/targets.js';
import { Family } from '../review/index.js';

/** Finds what has to get a new version with an artifact, or it would stay locked to the old one. */
@Injectable()
export class Followers {
  constructor(
    private readonly dependents: Dependents,
    private readonly lines: VersionLines,
  ) {}

  /**
   * The latest releases under the same base that need one of them, at any depth. A guide's
   * ImplementationGuide follows at its next push. Another team's artifact is left behind.
   */
  async of(
    caller: Caller,
    family: Family,
  ): Promise<Record<'followers' | 'leftBehind', StoredResource[]>> {
    const root = family.roots[0] as StoredResource;
    const base = baseOf(root.url);
    const reached = new Set(family.members.map(({ key }) => key));
    const [followers, leftBehind] = [[] as StoredResource[], [] as StoredResource[]];
    for (let level = family.members; level.length > 0;) {
      const sources = sourcesOf(
        (await this.dependents.direct(caller, level)).flat().filter(isNeeded),
      );
      const next: StoredResource[] = [];
      for (const source of sources) {
        const { key, fhir, url, type, status } = source;
        if (
          reached.has(key) ||
          status !== 'active' ||
          type === 'ImplementationGuide' ||
          url === null
        )
          continue;
        if (
          baseOf(url) !== base ||
          (await this.lines.get(fhir, url)).find(caller, undefined)?.key !== key
        )
          continue;
        reached.add(key);
        (family.teams.movesWith(root, source) ? next : leftBehind).push(source);
      }
      followers.push(...next);
      level = next;
    }
    return { followers, leftBehind };
  }
}
