import { dependency, stored } from '../../../core/binding/binding.fixtures.js';
import { Family } from '../family.js';
import { comment } from '../review.fixtures.js';
import { approvalDigestOf, coverageOf, driftSince } from './coverage.js';

const root = stored('Root|1', 'draft');
const [first, second, draft] = [
  stored('Common|1'),
  stored('Common|2'),
  stored('Common|3', 'draft'),
];
const meaning = (target) => ({ dependencies: [dependency(root, target)] });
const driftBetween = (then, now, wasMadeFrom = false) =>
  driftSince(
    JSON.parse(JSON.stringify(coverageOf(meaning(then), []))),
    meaning(now),
    async () => wasMadeFrom,
  );

describe('since an approval, a reference', () => {
  test('has moved if it means another version, an edited draft or nothing', async () => {
    expect((await driftBetween(first, second)).moved).toEqual([
      expect.stringMatching(/meant .*\|1 and now means .*\|2/),
    ]);
    expect((await driftBetween(draft, { ...draft, digest: 'edited' })).moved).toEqual([
      expect.stringContaining('edited since'),
    ]);
    expect((await driftBetween(first, first.url)).moved).toEqual([
      expect.stringContaining('now is missing'),
    ]);
  });

  test('has not moved if its target was retired', async () => {
    expect(await driftBetween(first, { ...first, status: 'retired', digest: 'retired' })).toEqual({
      moved: [],
      arrived: [],
    });
  });

  test('has not moved if that very draft was released', async () => {
    const released = { ...draft, status: 'active', digest: 'released' };
    expect((await driftBetween(draft, released, true)).moved).toEqual([]);
    expect((await driftBetween(draft, released, false)).moved).toHaveLength(1);
  });

  test('has arrived if it was missing', async () => {
    expect(await driftBetween(first.url, first)).toEqual({
      moved: [],
      arrived: [expect.stringContaining('was missing')],
    });
  });
});

test("the digest of an approval covers bindings and others' comments, but no review thread", () => {
  const digestWith = (comments, target = first) =>
    approvalDigestOf({ family: new Family([root]), comments }, meaning(target), 'ann');
  const plain = digestWith([]);
  expect(digestWith([], second)).not.toBe(plain);
  expect(digestWith([comment(root, 'guidance')])).not.toBe(plain);
  expect(digestWith([comment(root, 'guidance', { user: 'ann' }), comment(root, 'review')])).toBe(
    plain,
  );
});
