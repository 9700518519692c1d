import { groupedBy } from '../../../fhir/grouping.js';
import { maySee, type Caller } from '../../access/permissions.js';
import type { TeamRules } from '../../access/teams/team-rules.js';
import type { StoredResource } from '../../artifacts/stored-resource.js';
import type { VersionLine } from '../../artifacts/version-line.js';
import type { BindingScope } from '../binding-scope.js';
import type { NamedResource } from '../graph/graph.repository.js';
import { lastNameIn } from '../graph/targets.js';
import type { MemberByReference } from '../imported-packages/imported-package.repository.js';
import type { ImportedPackage } from '../imported-packages/imported-packages.js';

export interface Loaded {
  lines: ReadonlyMap<string, VersionLine>;
  /** By the `Type/id` that each has here. */
  byReference: ReadonlyMap<string, StoredResource>;
  /** By the `Type/id` that each has in a package. */
  members: readonly MemberByReference[];
  /** What goes by, offers, or is the guide of a name in CQL. */
  named: readonly NamedResource[];
  guides: readonly NamedResource[];
  /** By a resource's key. */
  packagesHolding: ReadonlyMap<number, readonly number[]>;
  packagesNamed: (name: string) => ImportedPackage[];
  teams: TeamRules;
}

/** Those that rank highest by the first criterion, then by the second, and so on. */
export function best<Item>(
  items: readonly Item[],
  ...criteria: ((item: Item) => number | boolean)[]
): readonly Item[] {
  return criteria.reduce((left, rankOf) => {
    const ranks = left.map((item) => Number(rankOf(item)));
    const top = ranks.reduce((most, rank) => Math.max(most, rank), -Infinity);
    return left.filter((_, index) => ranks[index] === top);
  }, items);
}

/** All that a batch of edges could lead to, loaded beforehand, so that matching needs no query. */
export class CandidatePool {
  private readonly members;
  private readonly byName;

  constructor(
    readonly caller: Caller,
    private readonly loaded: Loaded,
  ) {
    this.members = groupedBy(loaded.members, ({ reference }) => reference);
    this.byName = groupedBy(loaded.named, ({ indexedAs }) => indexedAs);
  }

  get teams(): TeamRules {
    return this.loaded.teams;
  }

  lineOf(url: string): VersionLine {
    return this.loaded.lines.get(url) as VersionLine;
  }

  isHeld(url: string): boolean {
    return this.lineOf(url).versionsFor(this.caller).length > 0;
  }

  /** What has this `Type/id` here. */
  withId(reference: string): StoredResource | undefined {
    const holder = this.loaded.byReference.get(reference);
    return holder?.deleted === false && maySee(this.caller, holder) ? holder : undefined;
  }

  /** What has this `Type/id` in the source's own package. Ids mean nothing across packages. */
  withIdInPackage({ packages }: BindingScope, reference: string): StoredResource | undefined {
    return this.members
      .get(reference)
      ?.find((it) => it.packageKey === packages?.[0] && !it.deleted && maySee(this.caller, it));
  }

  /** Highest for the source's own package, and 0 outside it and its dependencies. */
  closenessOf({ packages = [] }: BindingScope, { key }: StoredResource): number {
    const holding = this.packagesHolding({ key });
    const index = packages.findIndex((packageKey) => holding.includes(packageKey));
    return index < 0 ? 0 : packages.length - index;
  }

  packagesHolding({ key }: { key: number }): readonly number[] {
    return this.loaded.packagesHolding.get(key) ?? [];
  }

  packagesNamed(packageId: string): ImportedPackage[] {
    return this.loaded.packagesNamed(packageId);
  }

  guidesOf(packageId: string): NamedResource[] {
    return this.loaded.guides.filter(({ indexedAs }) => indexedAs === lastNameIn(packageId));
  }

  /** The Libraries that are indexed under a name, which ignores case. */
  librariesNear(name: string): NamedResource[] {
    return (this.byName.get(lastNameIn(name)) ?? []).filter(({ type }) => type === 'Library');
  }
}
