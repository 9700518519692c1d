import fc from 'fast-check';
import semver from 'semver';
import { TimeBudget } from '../fhir/sandbox/sandbox.js';
import { ALGORITHM_CODES, comparisonFor, inferAlgorithm } from './algorithms.js';
import { parseCanonical, splitFragment } from './canonical.js';
import { compareBytes } from './comparisons.js';
import { orderVersions } from './ordering.js';
import { rangeMatcher } from './range.js';

const seeded = { seed: 20261221, numRuns: 300 };
const small = fc.integer({ min: 0, max: 3 });
const strictSemver = fc
  .tuple(
    small,
    small,
    small,
    fc.constantFrom('', '', '-alpha', '-alpha.2', '-alpha.10', '-1', '-beta'),
  )
  .map(([major, minor, patch, pre]) => `${major}.${minor}.${patch}${pre}`);
const anyVersion = fc.oneof(
  strictSemver,
  fc.stringMatching(/^v?0?[0-2](\.0{0,2}[0-2]){0,4}(-[ab1]\.?[01]?)?(\+b)?$/),
  fc.stringMatching(/^202[01](-?0[12](-?0[12](T0[01]:00:00(\.[05]0?)?(Z|\+01:00)?)?)?)?$/),
  fc.stringMatching(/^-?[0-9]{1,20}$/),
  fc.string({ unit: fc.constantFrom(...'aAéEz019.- ß𝒳～'), minLength: 1, maxLength: 4 }),
);
const entry = fc.record({
  version: anyVersion,
  status: fc.constantFrom('draft', 'active', 'retired'),
  date: fc.constantFrom(null, '2020', '2021-05-05', '2021-05-05T00:00:00Z'),
  algorithm: fc.constantFrom(null, null, ...ALGORITHM_CODES),
});
const history = fc.uniqueArray(entry, { selector: ({ version }) => version, maxLength: 8 });
const order = async (versions, budget = new TimeBudget(1000)) =>
  (await orderVersions(versions, budget)).newestFirst.map(({ version }) => version);
const sign = (number) => Math.sign(number) || 0;

describe.each(
  ALGORITHM_CODES.flatMap((code) => ['declared', 'inferred'].map((source) => [code, source])),
)('%s, %s', (code, source) => {
  test('is a total order: reflexive, antisymmetric and transitive', () => {
    const compare = comparisonFor(code, source);
    fc.assert(
      fc.property(fc.array(anyVersion, { minLength: 6, maxLength: 6 }), (versions) =>
        versions.every((a) =>
          versions.every((b) => {
            const transitive = versions.every(
              (c) => !(compare(a, b) <= 0 && compare(b, c) <= 0) || compare(a, c) <= 0,
            );
            return (
              compare(a, a) === 0 && sign(compare(a, b)) === sign(-compare(b, a)) && transitive
            );
          }),
        ),
      ),
      seeded,
    );
  });
});

test('lenient semver agrees with the semver package on all that it accepts', () => {
  const compare = comparisonFor('semver', 'declared');
  fc.assert(
    fc.property(strictSemver, strictSemver, (a, b) => sign(compare(a, b)) === semver.compare(a, b)),
    seeded,
  );
});

test('ranges agree with the semver package on all that it accepts', () => {
  const partial = fc.stringMatching(/^[0-3](\.[0-3]){0,2}$/);
  const term = fc.oneof(
    fc
      .tuple(
        fc.constantFrom('^', '~', '>=', '>', '<', '<=', '>= '),
        fc.oneof(partial, strictSemver),
      )
      .map((parts) => parts.join('')),
    fc.stringMatching(/^[0-3](\.[0-3])?\.[x*]$/),
  );
  const range = fc.oneof(
    term,
    fc.tuple(term, fc.constantFrom(' ', ' || '), term).map((parts) => parts.join('')),
    fc.tuple(partial, partial).map((ends) => ends.join(' - ')),
  );
  fc.assert(
    fc.property(
      range,
      strictSemver,
      (text, version) => rangeMatcher(text, 'semver')(version) === semver.satisfies(version, text),
    ),
    { ...seeded, numRuns: 3000 },
  );
});

test.each([
  ['0.3.x', '0.3.002', true],
  ['^0.03.000', '0.3.1', true],
  ['1.2.x', 'v1.2.0.7', true],
  ['1.2.0.x', '1.2.0.7', true],
  ['1.2.0.x', '1.2.1', false],
  ['>1.2.0.1', '1.2.0.2', true],
  ['^1.2.0.5', '1.2.0.4', false],
  ['*', 'current', false],
])('the range %s and the version %s: %s', (range, version, matches) => {
  expect(rangeMatcher(range, 'semver')(version)).toBe(matches);
});

test.each(['1.2', '1', 'v1.2.3', 'next', '1.x ||', '>>1', '^'])('%s is no range', (text) => {
  expect(rangeMatcher(text, 'semver')).toBeUndefined();
});

test('the order of storing never matters', () =>
  fc.assert(
    fc.asyncProperty(
      history.chain((all) =>
        fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })),
      ),
      async ([all, shuffled]) => {
        expect(await order(shuffled)).toEqual(await order(all));
      },
    ),
    seeded,
  ));

test('a draft never changes the order of the released versions', () =>
  fc.assert(
    fc.asyncProperty(history, async (all) => {
      const released = all.filter(({ status }) => status !== 'draft');
      const isReleased = (version) => released.some((item) => item.version === version);
      expect((await order(all)).filter(isReleased)).toEqual(await order(released));
    }),
    seeded,
  ));

test('nor does it under an expression that contradicts itself', async () => {
  const algorithm = '(%version1.toInteger() * 7 + %version2.toInteger() * 3) mod 5 - 2';
  const make = (status) => (number) => ({ version: String(number), status, date: null, algorithm });
  const released = [4, 9, 1, 12, 7, 3].map(make('active'));
  const all = await order([...released, ...[2, 5, 8, 11].map(make('draft'))]);
  expect(all.filter((version) => released.some((item) => item.version === version))).toEqual(
    await order(released),
  );
});

test('ties are broken as UTF-8 bytes compare', () => {
  const text = fc.string({ unit: 'binary', maxLength: 3 });
  fc.assert(
    fc.property(
      text,
      text,
      (a, b) => sign(compareBytes(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
    ),
    seeded,
  );
});

test.each([
  [['2021', '2022-03', 'dev'], 'date'],
  [['2022-13-01', '1.0'], 'semver'],
  [['1.0', 'R2'], 'natural'],
  [['current'], 'natural'],
])('from %j is inferred %s', (versions, code) => {
  expect(inferAlgorithm(versions)).toBe(code);
});

test('a canonical is split at its first bar, however that is written', () => {
  expect(parseCanonical('http://a/b%7c1.x || 2.x')).toEqual({
    url: 'http://a/b',
    version: '1.x || 2.x',
  });
  expect(() => parseCanonical('http://a/b|')).toThrow(/no version after/);
  expect(splitFragment('http://a/b#c|1')).toEqual({ container: 'http://a/b|1', fragment: 'c' });
});
