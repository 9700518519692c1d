import type { ChangeSetEntry } from '../../core/binding/change-sets/change-set.js';
import { entryFor, Family } from '../review/index.js';

/** A change set's entries as they stand now, with the drafts that its members have come to own. */
export function entriesOf({ changeSet, drafts }: Family): ChangeSetEntry[] {
  const listed = changeSet?.entries ?? [];
  return [
    ...listed.map((entry) => ({
      ...entry,
      change: changeSet?.changeOf(entry.resource) ?? entry.change,
      revision: entry.resource.revision,
      digest: entry.resource.digest,
    })),
    ...drafts
      .filter((draft) => !changeSet?.entryOf(draft))
      .map((draft) => entryFor(draft, 'added')),
  ];
}
