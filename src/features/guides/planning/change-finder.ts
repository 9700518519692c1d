import { setImmediate as nextTurn } from 'node:timers/promises';
import { VersionTaken } from '../../../core/artifacts/errors.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { LockRepository } from '../../../core/binding/locks/lock.repository.js';
import { digestOf } from '../../../fhir/digest.js';
import type { ImportReport } from '../../../fhir/files/import-report.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { asObject, type Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { WrittenParts } from '../../change-sets/index.js';
import { PushedCases } from '../../test-cases/index.js';
import { FileFault } from '../folder/file-fault.js';
import { listedIn, referenceIn } from '../folder/guide-definition.js';
import {
  homeOf,
  noteOn,
  placeOf,
  urlOf,
  versionOf,
  type Guide,
  type ListedItem,
} from '../guide.js';
import { GuideLinks, type Link } from './guide-links.js';
import { Holdings } from './holdings.js';
import { addFollowers, type PlannedItem } from './plan.js';
import { VersionMover } from './version-mover.js';

/** Stands for every version, since versions do not count as a change. */
const ANY_VERSION = '0';

const referencesIn = (guide: Resource): string => listedIn(guide).map(referenceIn).sort().join();

/** A guide's list of resources is made, and not written. */
const withoutList = (guide: Resource): Resource => ({
  ...guide,
  definition: { ...asObject(guide.definition), resource: undefined },
});

/** Says how each item of a guide stands to what is held. It gives no versions and no content. */
export class ChangeFinder {
  constructor(
    private readonly guide: Guide,
    private readonly holdings: Holdings,
    private readonly links: GuideLinks,
    private readonly mover: VersionMover,
    private readonly report: ImportReport,
    private readonly services: {
      bodies: ResourceBodies;
      locks: LockRepository;
      writtenParts: WrittenParts;
      cases: PushedCases;
    },
  ) {}

  async find(): Promise<PlannedItem[]> {
    const plan: PlannedItem[] = [];
    for (const item of this.guide.items) {
      plan.push(await this[item.ownership](item));
      await nextTurn();
    }
    const unchanged = plan.filter(
      ({ item, change }) => item.ownership === 'own' && change === 'unchanged',
    );
    const moving = new Set(
      plan.filter(({ change }) => change !== 'unchanged').map(({ item }) => item),
    );
    const staying = this.ofOtherTeams(unchanged, moving);
    const free = unchanged.filter((planned) => !staying.includes(planned));
    for (const { item } of await this.lockedToOthers(free, plan)) moving.add(item);
    addFollowers(moving, new Map(free.map(({ item }) => [item, this.neededBy(item)])));
    for (const planned of free) if (moving.has(planned.item)) planned.change = 'follows';
    for (const { item } of staying)
      if (this.neededBy(item).some((needed) => moving.has(needed)))
        this.report.warnings.push(
          noteOn(
            item,
            'It needs what this push changes, but does not follow: another team has it.',
          ),
        );
    return plan;
  }

  /** Only the guide's team follows, and any team whose artifact the push itself changes. */
  private ofOtherTeams(
    unchanged: readonly PlannedItem[],
    changed: ReadonlySet<ListedItem>,
  ): PlannedItem[] {
    const { teams } = this.holdings;
    const own = [...changed].filter(({ ownership }) => ownership === 'own');
    const movers = teams.ownersOf([homeOf(this.guide), ...own.map(placeOf)]);
    return unchanged.filter(({ item }) =>
      teams.ownersOf([placeOf(item)]).some((team) => !movers.includes(team)),
    );
  }

  private neededBy(item: ListedItem): ListedItem[] {
    return this.links
      .of(item)
      .flatMap(({ target, isPinnedElsewhere }) => (isPinnedElsewhere ? [] : target));
  }

  /** Releases whose lock has another version than the guide now does, though that one is no member. */
  private async lockedToOthers(
    unchanged: readonly PlannedItem[],
    plan: readonly PlannedItem[],
  ): Promise<PlannedItem[]> {
    const locks = await this.services.locks.ofAll(unchanged.flatMap(({ held }) => held ?? []));
    const heldAs = new Map(plan.map(({ item, held }) => [item, held]));
    return unchanged.filter(({ item, held }) => {
      const bindings = held && locks.get(held.key)?.bindings.of(held);
      const locked = groupedBy(
        bindings?.flatMap((it) => (it.followed && it.artifact) || []) ?? [],
        ({ url }) => url,
      );
      return this.neededBy(item).some((target) => {
        const meant = heldAs.get(target);
        return meant?.url && locked.get(meant.url)?.every(({ key }) => key !== meant.key);
      });
    });
  }

  private async own(item: ListedItem): Promise<PlannedItem> {
    const previous = this.holdings.lastReleaseOf(urlOf(item), item.reference);
    if (previous === undefined) return { item, change: 'added' };
    const released = await this.services.bodies.resourceOf(previous);
    if (
      released.resourceType !== item.resource.resourceType ||
      this.differs(item, released, previous) ||
      (await this.services.cases.differFrom(previous, this.guide))
    )
      return { item, change: 'changed', previous };
    const isRelisted =
      item === this.guide.definition && referencesIn(released) !== referencesIn(item.resource);
    return { item, change: isRelisted ? 'follows' : 'unchanged', previous, held: previous };
  }

  private differs(item: ListedItem, released: Resource, previous: StoredResource): boolean {
    const links = this.links.of(item);
    const pinned = new Set(
      links.flatMap(({ edge, isPinnedElsewhere }) => (isPinnedElsewhere ? edge.target : [])),
    );
    // What was written then and is filled in now has changed, if its value has.
    const filledThen = this.holdings.released?.entryOf(previous)?.source?.filled;
    const ignored = [
      ...item.filled.filter((name) => filledThen?.includes(name) ?? true),
      'version',
    ];

    const digestOfWritten = (resource: Resource, own: readonly Link[]): string => {
      const following = own.filter(({ edge }) => !pinned.has(edge.target));
      const moved = this.mover.moved(resource, ANY_VERSION, following, () => ANY_VERSION);
      const written = this.services.writtenParts.of(moved, this.guide.fhir);
      const unfilled = {
        ...written,
        ...Object.fromEntries(ignored.map((name) => [name, undefined])),
      };
      return digestOf(item === this.guide.definition ? withoutList(unfilled) : unfilled);
    };
    return (
      digestOfWritten(item.resource, links) !==
      digestOfWritten(released, this.links.of(item, released))
    );
  }

  private async vendored(item: ListedItem): Promise<PlannedItem> {
    const held = this.holdings.at(urlOf(item), versionOf(item));
    if (held === undefined) return { item, change: 'vendored' };
    if (held.deleted || held.type !== item.resource.resourceType)
      throw new FileFault(item.file, new VersionTaken(held).message);
    const isFree =
      !isReleased(held) &&
      this.holdings.otherHolderOf(held) === undefined &&
      this.holdings.teams.movesWith(homeOf(this.guide), held);
    if (isFree && this.holdings.open?.entryOf(held)?.change === 'vendored')
      return { item, change: 'vendored', held };

    const written = (resource: Resource) =>
      digestOf({ ...this.services.writtenParts.of(resource, this.guide.fhir), meta: undefined });
    const isSame =
      held.digest === digestOf(item.resource) ||
      written(item.resource) === written(await this.services.bodies.resourceOf(held));
    if (!isSame)
      this.report.warnings.push(
        noteOn(
          item,
          'Its url and version are held with other content, which is left alone and used in its place.',
        ),
      );
    // An equal draft that nobody has claimed would else hold the release up.
    return { item, change: isFree && isSame ? 'vendored' : 'unchanged', held };
  }

  private example(item: ListedItem): Promise<PlannedItem> {
    const held = this.holdings.examples.get(item.reference);
    const then = this.holdings.released?.withId(item.reference);
    const previous = then && { ...then.resource, revision: then.revision };
    const change =
      then === undefined
        ? 'added'
        : then.digest === digestOf(item.resource)
          ? 'unchanged'
          : 'changed';
    return Promise.resolve({ item, change, previous, held });
  }
}
