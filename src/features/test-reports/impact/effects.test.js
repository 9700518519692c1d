import fc from 'fast-check';
import { impactBetween } from './effects.js';

const gave = (...actual) => ({ actual });
const errored = (error) => ({ error, actual: [] });
const named = (verdicts) => verdicts.map((verdict, index) => ({ name: `c${index}`, verdict }));
const numerator = (value, place) => ({ what: 'numerator', value, ...place });
const summariesOf = (before, after, isMeasure = true) =>
  impactBetween(named(before), named(after), isMeasure).effects.map(({ summary }) => summary);

test.each([
  [numerator(1), numerator(0), '1 of 1 patient leaves the numerator'],
  [numerator(0), numerator(2), '1 of 1 patient enters the numerator'],
  [numerator(3), numerator(2), '1 of 1 patient has fewer episodes in the numerator'],
  [
    numerator(0, { group: '2' }),
    numerator(1, { group: '2' }),
    '1 of 1 patient enters the numerator (group 2)',
  ],
  [
    { what: 'measure-observation', value: [1] },
    { what: 'measure-observation', value: [2] },
    '1 of 1 patient has other values in the measure observation',
  ],
])('from %j to %j', (before, after, summary) => {
  expect(summariesOf([gave(before)], [gave(after)])).toEqual([summary]);
});

test('patients who move alike are one effect, and strata come last', () => {
  const [inside, outside] = [
    gave(numerator(1, { stratum: 'Age = 70' }), numerator(1)),
    gave(numerator(0)),
  ];
  expect(summariesOf([inside, inside, outside], [outside, outside, outside])).toEqual([
    '2 of 3 patients leave the numerator',
    '2 of 3 patients leave the numerator (stratum Age = 70)',
  ]);
});

test('a stratum that is absent equals one that is empty', () => {
  expect(summariesOf([gave(numerator(0, { stratum: 'S' }))], [gave()])).toEqual([]);
});

test('values whose shortened texts are equal still differ by their digests', () => {
  const long = (digest) => gave({ what: 'Visits', value: '{ … }', digest });
  expect(summariesOf([long('a'), long('a')], [long('b'), long('a')], false)).toEqual([
    '1 of 2 cases has another value for "Visits"',
  ]);
});

test('an error on one side is a change, and on both it is no proof that nothing changed', () => {
  const [before, after] = [
    [gave(numerator(1)), errored('Old'), errored('Old')],
    [errored('New'), gave(numerator(1)), errored('New')],
  ];
  expect(impactBetween(named(before), named(after), true)).toMatchObject({
    changed: 2,
    uncompared: ['c2'],
    effects: [
      {
        summary: '1 of 3 patients is now errored',
        changes: [{ name: 'c0', what: 'error', before: null, after: 'New' }],
      },
      { summary: '1 of 3 patients is no longer errored' },
    ],
  });
});

test('it names exactly the cases whose counts differ', () => {
  const counts = fc.tuple(fc.nat(2), fc.nat(2));
  const verdictOf = ([initial, top]) =>
    gave({ what: 'initial-population', value: initial }, numerator(top));
  fc.assert(
    fc.property(fc.array(fc.tuple(counts, counts)), (pairs) => {
      const [before, after] = [0, 1].map((side) =>
        named(pairs.map((pair) => verdictOf(pair[side]))),
      );
      const names = impactBetween(before, after, true).effects.flatMap(({ changes }) =>
        changes.map(({ name }) => name),
      );
      expect(new Set(names)).toEqual(
        new Set(pairs.flatMap(([a, b], at) => (String(a) === String(b) ? [] : `c${at}`))),
      );
    }),
    { seed: 2026, numRuns: 100 },
  );
});

test("effects come in the Measure's order, whichever case shows one first", () => {
  const counts = (initial, top) =>
    gave({ what: 'initial-population', value: initial }, numerator(top));
  expect(summariesOf([counts(1, 1), counts(1, 0)], [counts(1, 0), counts(0, 0)])).toEqual([
    '1 of 2 patients leaves the initial population',
    '1 of 2 patients leaves the numerator',
  ]);
});
