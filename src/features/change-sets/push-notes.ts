import { ChangeSet } from '../../core/binding/change-sets/change-set.js';
import { groupedBy } from '../../fhir/grouping.js';
import { problemsOf, shortNameOf } from '../review/index.js';

/** These are named first. */
const IDENTITY = ['url', 'version'];

/** What a push has put right in the members, since the files in the repository still say otherwise. */
export function pushNotesOf({ members }: ChangeSet): string[] {
  const flaws = members.flatMap(({ resource, source }) =>
    (source?.notes ?? []).map((note) => {
      const name = shortNameOf(resource);
      return { rule: 'push', text: `${name}: ${note}`, cause: note.replace(/\.$/, ''), name };
    }),
  );
  const filled = groupedBy(
    members.flatMap(({ source }) => source?.filled ?? []),
    (name) => name,
  );
  const rankOf = (name: string) => Number(IDENTITY.includes(name));
  const counts = [...filled]
    .sort(([a], [b]) => rankOf(b) - rankOf(a))
    .map(([name, { length }]) => `${name} (${length})`);
  return [
    ...problemsOf(flaws).map(({ message }) => message),
    ...(counts.length > 0
      ? [`Members leave these out, and the push has filled them in: ${counts.join(', ')}.`]
      : []),
  ];
}
