import type { ChangeKind } from '../../../contract/change-sets.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import type { Submission } from '../../../core/artifacts/writing/submission-checker.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { Resource } from '../../../fhir/json.js';
import type { ListedItem } from '../guide.js';

/** What a push is to do with one item. */
export interface PlannedItem {
  item: ListedItem;
  change: ChangeKind;
  /** What it is compared with: the last release, or an example as that had it. */
  previous?: StoredResource | undefined;
  /** The stored resource that it is, or whose content it replaces. */
  held?: StoredResource | undefined;
  /** What is to be stored. Missing if what is held stays as it is. */
  content?: Resource | undefined;
  /** Of a member: its text has changed, if only in a version, since anything was compiled from it. */
  isOutdated?: boolean | undefined;
}

export const isPlannedMember = ({ item, change }: PlannedItem): boolean =>
  change !== 'unchanged' && item.ownership !== 'example';

/** Adds to `moving` all that needs one of its items, at any depth. */
export function addFollowers<Item>(
  moving: Set<Item>,
  needs: ReadonlyMap<Item, readonly Item[]>,
): void {
  const pairs = [...needs].flatMap(([source, targets]) =>
    targets.map((target) => ({ source, target })),
  );
  const users = groupedBy(pairs, ({ target }) => target);
  for (const item of moving) for (const { source } of users.get(item) ?? []) moving.add(source);
}

/** A planned item as it is to be stored. */
export interface BuiltItem extends PlannedItem {
  /** Missing if what is held stays as it is. */
  submission?: Submission | undefined;
  buildDigest?: string | undefined;
}
