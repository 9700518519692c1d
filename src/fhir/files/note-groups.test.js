import { detailOf, groupNotes } from './note-groups.js';

const notes = (count, reasonOf) =>
  Array.from({ length: count }, (_, n) => ({ file: `${n}.json`, reason: reasonOf(n) }));
const outline = ({ groups }) => groups.map(({ cause, notes }) => [notes.length, cause]);

test('a few notes stay as they are', () => {
  const few = notes(3, (n) => `line ${n}: Library.date: Bad. Library.type: Missing. And 2 more.`);
  expect(groupNotes(few)).toEqual({ groups: [], rest: few });
});

test('equal notes are one group, whatever their place in a file', () => {
  const reason = 'publisher was filled in from the guide.';
  const grouped = groupNotes(notes(600, (n) => (n ? `line ${n}, Bundle.entry[0]: ` : '') + reason));
  const [group] = grouped.groups;
  expect([outline(grouped), grouped.rest]).toEqual([[[600, reason]], []]);
  expect(group.notes.slice(0, 2).map((note) => detailOf(group, note))).toEqual([
    '',
    'line 1, Bundle.entry[0]',
  ]);
});

test.each([
  [(n) => `ValueSet.contact[${n}]: "a${n}" is bad.`, 'ValueSet.contact[…]: … is bad.'],
  [(n) => `http://example.org/${n}|1.${n} is active.`, '… is active.'],
  [
    (n) => `a ${n}.json and b.json both claim http://a/${n}, with more.`,
    '… both claim …, with more.',
  ],
  [
    (n) => `The CQL library Name${n} has no url of its own.`,
    'The CQL library … has no url of its own.',
  ],
])('notes that differ in their particulars have one cause: %#', (reasonOf, cause) => {
  const grouped = groupNotes(notes(4, reasonOf));
  expect(outline(grouped)).toEqual([[4, cause]]);
  expect(detailOf(grouped.groups[0], grouped.groups[0].notes[1])).toBe(reasonOf(1));
});

test('a note counts once for each cause, and keeps what it shares with no other', () => {
  const status = 'Library.status is missing, so it is imported as draft.';
  const own = (n) => (n === 0 ? ' Its own.' : '');
  const grouped = groupNotes([
    ...notes(4, (n) => `${status}${own(n)} Library.a[0]: Bad. Library.a[1]: Bad.`),
    ...notes(1, () => 'Library.a[0]: Bad.'),
  ]);
  expect(outline(grouped)).toEqual([
    [5, 'Library.a[0]: Bad.'],
    [4, status],
  ]);
  expect(grouped.groups[0].nextStep).toContain('canonry validate');
  expect(grouped.rest).toEqual([{ file: '0.json', reason: 'Its own.' }]);
});
