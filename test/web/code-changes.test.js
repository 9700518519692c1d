import fc from 'fast-check';
import { valueSetChanges } from '../../web/app/kinds/value-set/review/code-changes.ts';

const system = 'http://example.org/drinks';
const concepts = (codes) => [...codes].map((code) => ({ code }));
const listing = (codes) => ({ system, concept: concepts(codes) });
const defined = (...include) => ({ compose: { include } });
const expansionOf = (codes, more) => ({
  expansion: { contains: concepts(codes).map((it) => ({ ...it, system, ...more })) },
});
const told = (before, after) =>
  valueSetChanges(before, after).codes.map(({ kind, code, remark }) =>
    [kind, code, remark].filter(Boolean).join(' '),
  );

test('whatever their order and grouping, the codes added and removed are the set differences', () => {
  const codes = fc.uniqueArray(fc.constantFrom(...'abcdefgh'), { minLength: 2 });
  const forms = [
    (all) => defined(listing(all)),
    (all) => defined(listing(all.slice(1)), listing(all.slice(0, 1))),
    (all) => ({ expansion: { contains: [{ abstract: true, ...expansionOf(all).expansion }] } }),
    (all) => ({ ...defined(listing(all)), ...expansionOf(all) }),
  ];
  fc.assert(
    fc.property(codes, codes, fc.constantFrom(...forms), (before, after, form) => {
      const only = (kind, some, others) =>
        some.filter((it) => !others.includes(it)).map((it) => `${kind} ${it}`);
      expect(told(form(before), form(after)).sort()).toEqual(
        [...only('added', after, before), ...only('removed', before, after)].sort(),
      );
      expect(valueSetChanges(form(before), form(after))).toMatchObject({
        rules: [],
        unchanged: after.filter((it) => before.includes(it)).length,
      });
    }),
    { seed: 15 },
  );
});

test('a code that leaves the definition is told, though a stale expansion keeps it', () => {
  expect(
    told(
      { ...defined(listing('ab')), ...expansionOf('ab') },
      { ...defined(listing('a')), ...expansionOf('ab') },
    ),
  ).toEqual(['removed b only in the definition']);
});

test('one code in two systems is two codes', () => {
  const other = { ...listing('a'), system: 'http://example.org/other' };
  expect(told(defined(listing('a')), defined(other))).toEqual(['removed a', 'added a']);
});

test('an exclusion removes a code, and lifting it adds one', () => {
  const without = (codes) => ({ compose: { include: [{ system }], exclude: [listing(codes)] } });
  expect(told(without('a'), without('b'))).toEqual([
    'removed b now excluded',
    'added a no longer excluded',
  ]);
});

test('taking the last code out of an include lets the whole system in', () => {
  expect(valueSetChanges(defined(listing('a')), defined({ system })).rules).toEqual([
    { kind: 'added', isExclusion: false, rule: { system } },
  ]);
});

test("a system's new version is told once, and a new display or state for each code", () => {
  const [before, after] = [
    expansionOf('abc', { version: '2025', display: 'Tea' }),
    expansionOf('abc', { version: '2026', display: 'Tea' }),
  ];
  after.expansion.contains[0].display = 'Green tea';
  after.expansion.contains[1].inactive = true;
  expect(told(before, after)).toEqual(['changed a was "Tea"', 'changed b now inactive']);
  expect(valueSetChanges(before, after).versions).toEqual([
    { system, before: ['2025'], after: ['2026'] },
  ]);
});
