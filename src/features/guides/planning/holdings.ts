import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../core/access/permissions.js';
import type { TeamRules } from '../../../core/access/teams/team-rules.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ChangeSet } from '../../../core/binding/change-sets/change-set.js';
import { ChangeSetRepository } from '../../../core/binding/change-sets/change-set.repository.js';
import { sha256 } from '../../../fhir/digest.js';
import { BadParameter } from '../../../fhir/errors.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { isReleased, latestOf, withoutDraftSuffix } from '../../../versioning/status.js';
import { demandFhirVersion, ReviewSubjects } from '../../review/index.js';
import { urlOf, type Guide } from '../guide.js';

/** What the repository has of a guide at one moment. */
export class Holdings {
  constructor(
    /** The change set that the push updates. */
    readonly open: ChangeSet | undefined,
    readonly released: ChangeSet | undefined,
    /** By url, newest first. Those that were released and deleted are among them. */
    private readonly lines: ReadonlyMap<string | null, StoredResource[]>,
    /** By a draft's key, the change set that it is in. */
    private readonly holders: ReadonlyMap<number, number>,
    /** By their `Type/id` in the guide. */
    readonly examples: ReadonlyMap<string, StoredResource>,
    readonly teams: TeamRules,
  ) {}

  /** Differs after any write that could change what a push decides. */
  get fingerprint(): string {
    const resources = [...this.lines.values(), [...this.examples.values()]].flat();
    const entries = this.open?.entries.map(({ resource }) => resource) ?? [];
    const revisions = [...resources, ...entries].map(({ key, revision }) => [
      key,
      revision,
      this.holders.get(key),
    ]);
    return JSON.stringify([this.open?.row, this.released?.row.key, revisions, this.teams.teams]);
  }

  at(url: string, version: string): StoredResource | undefined {
    return this.lines.get(url)?.find((it) => it.version === version);
  }

  /** `1.0.0-draft` would be released as `1.0.0`. */
  isTaken(url: string, version: string): boolean {
    return [version, withoutDraftSuffix(version)].some((it) =>
      isReleased(this.at(url, it) ?? { status: null }),
    );
  }

  /** The id of the change set that has a draft, unless that is the one being updated. */
  otherHolderOf(draft: StoredResource): number | undefined {
    const holder = this.holders.get(draft.key);
    return holder === this.open?.row.key ? undefined : holder;
  }

  /**
   * The one that the guide last released, even if `--version` put that lower in the order, unless a
   * higher one has been released by other means since.
   */
  lastReleaseOf(url: string, reference: string): StoredResource | undefined {
    const releases = (this.lines.get(url) ?? []).filter((it) => isReleased(it) && !it.deleted);
    const byId = this.released?.withId(reference)?.resource;
    const own = byId?.url === url ? byId : this.released?.moving.get(url);
    if (own === undefined || !isReleased(own)) return latestOf(releases);
    const since = this.released?.row.updatedAt ?? '';
    return (
      releases.find(
        (it) => it.rank > own.rank && it.status === 'active' && it.lastUpdated > since,
      ) ?? own
    );
  }
}

/** An example has no url, so it is known from one push to the next by this. */
export const originOfExample = ({ fhir, key }: Guide, reference: string): string =>
  sha256(JSON.stringify(['guide', fhir, key, reference]));

@Injectable()
export class HoldingsLoader {
  constructor(
    private readonly changeSets: ChangeSetRepository,
    private readonly subjects: ReviewSubjects,
    private readonly resources: ResourceRepository,
    private readonly teams: Teams,
  ) {}

  /** `id` names the change set to update, in place of the guide's newest open one. */
  async load(caller: Caller, guide: Guide, id: string | undefined): Promise<Holdings> {
    const urls = [
      ...new Set(guide.items.filter(({ ownership }) => ownership !== 'example').map(urlOf)),
    ];
    const rows = await this.resources.versionsOf(guide.fhir, urls);
    rows.sort((a, b) => b.rank - a.rank || a.key - b.key);

    const examples = new Map<string, StoredResource>();
    for (const { reference } of guide.items.filter(({ ownership }) => ownership === 'example')) {
      const held = await this.resources.byOrigin(originOfExample(guide, reference));
      if (held !== undefined) examples.set(reference, held);
    }
    return new Holdings(
      await this.openChangeSetOf(caller, guide, id),
      await this.changeSets.lastReleasedOf(guide.fhir, guide.key),
      groupedBy(rows, ({ url }) => url),
      await this.changeSets.keysHolding(rows.filter((row) => !isReleased(row))),
      examples,
      await this.teams.rules(),
    );
  }

  private async openChangeSetOf(
    caller: Caller,
    { fhir, key }: Guide,
    id: string | undefined,
  ): Promise<ChangeSet | undefined> {
    if (id === undefined) {
      const [row] = await this.changeSets.list({ fhir, guide: key, status: 'open' }, 1);
      return row && this.changeSets.withEntries(row);
    }
    const named = await this.subjects.openChangeSet(caller, id);
    demandFhirVersion(named, fhir);
    const { guide } = named.row;
    if (guide !== null && guide !== key)
      throw new BadParameter(
        `Change set ${id} is of the guide ${guide}, and this folder is ${key}. Leave --change out.`,
      );
    return named;
  }
}
