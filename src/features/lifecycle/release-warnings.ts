import { Injectable } from '@nestjs/common';
import type { Caller } from '../../core/access/permissions.js';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import { describeResource, type StoredResource } from '../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../core/artifacts/version-lines.js';
import { canonicalOf, type Dependency } from '../../core/binding/dependency.js';
import { Dependents } from '../../core/binding/dependents.js';
import { readTarget } from '../../core/binding/graph/targets.js';
import { Refusal } from '../../fhir/errors.js';
import { parseStored } from '../../fhir/stored-json.js';
import type { Family } from '../review/index.js';

export const EXPERIMENTAL_BEHAVIORS = ['error', 'warn', 'none'] as const;

/** What an admin should know of a release that no gate stops. */
@Injectable()
export class ReleaseWarnings {
  constructor(
    private readonly bodies: ResourceBodies,
    private readonly lines: VersionLines,
    private readonly dependents: Dependents,
  ) {}

  /** Refuses instead if `experimentalBehavior` says so. */
  async before(
    caller: Caller,
    family: Family,
    needed: readonly Dependency[],
    versions: ReadonlyMap<number, string>,
    experimentalBehavior = 'none',
  ): Promise<string[]> {
    const reached = [...family.roots, ...needed.flatMap(({ artifact }) => artifact ?? [])];
    const members = [...new Map(reached.map((member) => [member.key, member])).values()];
    const experimental =
      experimentalBehavior === 'none' ? [] : await this.experimentalAmong(members);
    if (experimentalBehavior === 'error' && experimental.length > 0) {
      throw new Refusal(
        'invalid',
        experimental.map((message) => ({
          severity: 'error',
          code: 'business-rule',
          rule: 'experimental',
          message,
        })),
      );
    }
    const retired = members
      .filter(({ status }) => status === 'retired')
      .map((member) => `It needs ${canonicalOf(member)}, which is retired.`);
    const renamed = family.drafts.filter(({ key, version }) => versions.get(key) !== version);
    const stranded = (await this.dependents.direct(caller, renamed))
      .flat()
      .filter(
        ({ followed, source, target, artifact, scope }) =>
          followed &&
          !scope.lock &&
          !versions.has(source.key) &&
          readTarget(target).version === artifact?.version,
      )
      .map(
        ({ source, target }) =>
          `${describeResource(source)} names ${target}, which the release gives another version.`,
      );
    return [...new Set([...experimental, ...retired, ...stranded])];
  }

  async after(caller: Caller, released: readonly StoredResource[]): Promise<string[]> {
    const warnings: string[] = [];
    for (const artifact of released) {
      const line = await this.lines.get(artifact.fhir, artifact.url ?? '');
      const latest = line.find(caller, undefined);
      if (latest === undefined || latest.key === artifact.key) continue;
      warnings.push(
        `${canonicalOf(artifact)} is not the latest: by ${line.algorithm.name}, the bare url still resolves to ${latest.version}.`,
      );
    }
    return warnings;
  }

  private async experimentalAmong(members: readonly StoredResource[]): Promise<string[]> {
    const flags = (await this.bodies.bytesOfAll(members)).map(
      (body) => parseStored(body).experimental === true,
    );
    if (flags[0]) return [];
    return members
      .filter((_, index) => flags[index])
      .map((member) => `${describeResource(member)} is experimental, but what needs it is not.`);
  }
}
