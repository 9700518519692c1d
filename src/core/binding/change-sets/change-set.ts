import type { ChangeKind } from '../../../contract/change-sets.js';
import { isArtifact, type StoredResource } from '../../artifacts/stored-resource.js';
import type { ChangeSetRow, EntryRow, EntrySource } from './change-set.entities.js';
import { movingOf } from './moving.js';

/** A resource as it is now, and what it is to a change set. */
export interface ChangeSetEntry extends Omit<EntryRow, 'changeSetKey' | 'resourceKey' | 'source'> {
  resource: StoredResource;
  source: EntrySource | undefined;
}

export const isMember = ({ change, resource }: ChangeSetEntry): boolean =>
  change !== 'unchanged' && isArtifact(resource);

/** One reading of a change set, with its entries. */
export class ChangeSet {
  /** By url, the entry that a bare url means. */
  readonly moving: ReadonlyMap<string, StoredResource>;
  private readonly byKey: ReadonlyMap<number, ChangeSetEntry>;
  private readonly byReference: ReadonlyMap<string | null, ChangeSetEntry>;

  constructor(
    readonly row: ChangeSetRow,
    readonly entries: readonly ChangeSetEntry[],
  ) {
    this.moving = movingOf(entries.map(({ resource }) => resource));
    this.byKey = new Map(entries.map((entry) => [entry.resource.key, entry]));
    this.byReference = new Map(entries.map((entry) => [entry.reference, entry]));
  }

  get members(): ChangeSetEntry[] {
    return this.entries.filter(isMember);
  }

  /** The ImplementationGuide, if it was pushed from a guide. */
  get guide(): ChangeSetEntry | undefined {
    return this.entries.find(({ resource }) => this.isGuide(resource));
  }

  isGuide({ type, url }: StoredResource): boolean {
    return type === 'ImplementationGuide' && url !== null && url === this.row.guide;
  }

  entryOf({ key }: { key: number }): ChangeSetEntry | undefined {
    return this.byKey.get(key);
  }

  /** What has this `Type/id` in the guide. */
  withId(reference: string): ChangeSetEntry | undefined {
    return this.byReference.get(reference);
  }

  /** A draft that has been edited here is no longer merely following, nor someone else's. */
  changeOf(resource: StoredResource): ChangeKind | undefined {
    const entry = this.entryOf(resource);
    if (entry === undefined || entry.change === 'unchanged') return entry?.change;
    if (this.row.status !== 'open' || entry.digest === resource.digest) return entry.change;
    return entry.previousKey === null ? 'added' : 'changed';
  }
}
