import fc from 'fast-check';
import { BASE, dependency, stored } from '../binding.fixtures.js';
import { digestOfLock, entryOf, parseLock, serializeLock } from './lock.js';

const rows = [stored('A|1'), stored('B|1'), stored('B|2', 'draft'), stored('C')];

test('a lock that is stored and read has the same entries and digest', () => {
  const reference = fc
    .tuple(
      fc.constantFrom(...rows),
      fc.constantFrom(...rows, `${BASE}/Library/Gone`),
      fc.record({ owned: fc.boolean(), path: fc.string() }),
    )
    .map((given) => dependency(...given));
  fc.assert(
    fc.property(fc.array(reference), (references) => {
      const read = parseLock(serializeLock(references)).references;
      expect(read.map(entryOf)).toEqual(references.map(entryOf));
      expect(digestOfLock(read)).toBe(digestOfLock(references));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("the digest goes by the target's content, and not by this database's keys", () => {
  const digestWith = (change) => digestOfLock([dependency(rows[0], { ...rows[1], ...change })]);
  expect(digestWith({ key: 999, rank: 7 })).toBe(digestWith({}));
  expect(digestWith({ digest: 'edited' })).not.toBe(digestWith({}));
});
