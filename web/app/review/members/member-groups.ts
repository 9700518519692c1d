import { groupedBy } from '../../../../src/fhir/grouping';
import type { Member } from './member';

export interface MemberGroup {
  id: string;
  /** Follows the count, as in "9 following". */
  title: string;
  hint: string;
  members: Member[];
  /** Each of its members wants reading, so it is listed and can be marked as viewed. */
  isToBeRead: boolean;
}

const GROUPS: Record<string, [title: string, hint: string, isToBeRead?: true]> = {
  changed: ['changed', 'What people changed in them.', true],
  added: ['added', 'They are new.', true],
  updated: ['updated by others', 'Published elsewhere, in another version than before.', true],
  follows: ['following', 'Only their versions and compiled parts differ.'],
  vendored: ['vendored', 'Published by others, and kept as they are.'],
  example: ['examples', 'Resources that are no artifacts.'],
};

function groupOf({ artifact, change, before }: Member): string {
  if (artifact === undefined) return 'example';
  return change === 'vendored' && before ? 'updated' : change;
}

/** What people wrote comes first. */
export function groupsOf(members: readonly Member[]): MemberGroup[] {
  const grouped = groupedBy(members, groupOf);
  return Object.entries(GROUPS).flatMap(([id, [plural, hint, isToBeRead = false]]) => {
    const own = grouped.get(id) ?? [];
    const title = id === 'example' && own.length === 1 ? 'example' : plural;
    return own.length === 0 ? [] : { id: `members-${id}`, title, hint, members: own, isToBeRead };
  });
}

export const toBeReadIn = (groups: readonly MemberGroup[]): Member[] =>
  groups.flatMap(({ members, isToBeRead }) => (isToBeRead ? members : []));
