import { Injectable } from '@nestjs/common';
import { demand, type Caller } from '../../core/access/permissions.js';
import { Teams } from '../../core/access/teams/teams.js';
import { ResourceRepository } from '../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { VersionLines } from '../../core/artifacts/version-lines.js';
import { Dependencies } from '../../core/binding/dependencies.js';
import { isNeeded } from '../../core/binding/graph/edge.js';
import { groupedBy } from '../../fhir/grouping.js';
import { isReleased, latestOf } from '../../versioning/status.js';
import { withoutLastBoundary } from '../../versioning/url-segments.js';

const ARTIFACTS_AT_A_TIME = 100;

export interface NewerDependency {
  used: StoredResource;
  latest: StoredResource;
}

/** Nothing moves a team's artifact to a new version of what it uses, so the team is told of one. */
@Injectable()
export class NewerDependencies {
  constructor(
    private readonly teams: Teams,
    private readonly resources: ResourceRepository,
    private readonly lines: VersionLines,
    private readonly dependencies: Dependencies,
  ) {}

  /** Only a draft and the latest release have any: nobody is to act on an earlier one. */
  async of(caller: Caller, artifacts: readonly StoredResource[]): Promise<NewerDependency[][]> {
    const own = await this.latestReleasesOf(caller, artifacts);
    const current = artifacts.filter((it) => !isReleased(it) || own(it)?.key === it.key);
    const direct = await this.dependencies.direct(
      caller,
      current.map((source) => ({ source })),
    );
    const uses = direct.map((all) =>
      all.filter(isNeeded).flatMap(({ artifact }) => artifact ?? []),
    );
    const latestReleaseOf = await this.latestReleasesOf(caller, uses.flat());
    // A lock has the rank of its day.
    const now = await this.resources.byKeys([...new Set(uses.flat().map(({ key }) => key))]);
    const ranks = new Map(now.map(({ key, rank }) => [key, rank]));

    return artifacts.map((artifact) => {
      const all = (uses[current.indexOf(artifact)] ?? []).filter(({ url }) => url !== artifact.url);
      return [...new Map(all.map((used) => [used.key, used])).values()].flatMap((used) => {
        const latest = latestReleaseOf(used);
        const isNewer = latest !== undefined && latest.rank > (ranks.get(used.key) ?? Infinity);
        return isNewer && isReleased(used) ? { used, latest } : [];
      });
    });
  }

  /** The latest releases of the caller's teams that have any, in the order of their urls. */
  async outdatedInOwnTeams(caller: Caller, most: number): Promise<StoredResource[]> {
    demand(caller, 'read');
    const teams = await this.teams.rules();
    const prefixes = teams.joinedBy(caller).flatMap((it) => it.prefixes.map(withoutLastBoundary));
    const active = await this.resources.activeStartingWith(prefixes);
    const own = active.filter((it) => teams.concerns(caller, [it]));
    const outdated: StoredResource[] = [];
    for (let at = 0; at < own.length && outdated.length < most; at += ARTIFACTS_AT_A_TIME) {
      const some = own.slice(at, at + ARTIFACTS_AT_A_TIME);
      const newer = await this.of(caller, some);
      outdated.push(...some.filter((_, index) => newer[index]?.length));
    }
    return outdated.slice(0, most);
  }

  private async latestReleasesOf(
    caller: Caller,
    artifacts: readonly StoredResource[],
  ): Promise<(artifact: StoredResource) => StoredResource | undefined> {
    const latest = new Map<string, StoredResource | undefined>();
    for (const [fhir, group] of groupedBy(artifacts, (it) => it.fhir)) {
      const urls = [...new Set(group.flatMap(({ url }) => url ?? []))];
      for (const [index, line] of (await this.lines.getAll(fhir, urls)).entries()) {
        const active = line.versionsFor(caller).filter(({ status }) => status === 'active');
        latest.set(`${fhir} ${urls[index] ?? ''}`, latestOf(active));
      }
    }
    return ({ fhir, url }) => latest.get(`${fhir} ${url ?? ''}`);
  }
}
