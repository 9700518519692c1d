import fc from 'fast-check';
import { Expander } from './expander.js';
import { hl7CodesOf, hl7TerminologyOf } from './hl7-terminology.js';
import {
  ANIMALS,
  animals,
  filtering,
  listing,
  lookupAmong,
  valueSet,
} from './terminology.fixtures.js';

const expand = (compose, held = [animals()], options) =>
  new Expander(lookupAmong(held), options).codesOf(valueSet('v', compose));
const codesIn = (set) => [...set.members()].map(({ code }) => code).join(' ');
const gapsIn = (set) => [...set.open.values()].map(({ code, message }) => `${code}: ${message}`);

test.each([
  ['concept is-a dog', 'dog pug'],
  ['concept is-a flier', 'flier bat'],
  ['concept descendent-of mammal', 'dog pug bat'],
  ['concept is-not-a mammal', 'flier dodo'],
  ['concept generalizes bat', 'bat mammal flier'],
  ['concept child-of mammal', 'dog bat'],
  ['concept descendent-leaf mammal', 'pug bat'],
  ['concept = dog', 'dog'],
  ['concept in dog, dodo', 'dog dodo'],
  ['code not-in dog,dodo,mammal', 'pug bat flier'],
  ['code regex d.*o', 'dodo'],
  ['display regex .* .*', 'pug flier'],
  ['designation = Hund', 'dog'],
  ['legs = 2', 'bat dodo'],
  ['legs = gt2', 'dog pug'],
  ['legs exists false', 'mammal flier'],
  ['legs not-in 4', 'mammal bat flier dodo'],
  ['home = urn:homes#kennel', 'dog'],
  ['parent = mammal', 'dog bat'],
  ['above = mammal', 'dog bat'],
  ['parent is-a dog', 'pug'],
  ['child exists true', 'mammal dog flier'],
  ['inactive = true', 'dodo'],
  ['notSelectable = false', 'dog pug bat flier dodo'],
])('the filter %s gives %s', (filter, codes) => {
  const set = expand({ include: [filtering(filter)] });
  expect([codesIn(set), gapsIn(set)]).toEqual([codes, []]);
});

test('the filters of one rule must all hold, and exclusions and inactive codes are taken out', () => {
  expect(codesIn(expand({ include: [filtering('legs = 2', 'concept is-a mammal')] }))).toBe('bat');
  const compose = { include: [{ system: ANIMALS }], exclude: [filtering('concept is-a dog')] };
  expect(codesIn(expand(compose))).toBe('mammal bat flier dodo');
  expect(codesIn(expand({ ...compose, inactive: false }))).toBe('mammal bat flier');
});

test.each([
  ['colour = red', /^not-supported: .* has no property "colour"/],
  ['concept is-a cat', /^invalid: .* has no code "cat"/],
  ['legs exists maybe', /^invalid: .* takes true or false/],
  ['code regex (?=d).*', /^not-supported: .* cannot be run/],
  ['code near dog', /^invalid: .* "near" is no filter operator/],
])('the filter %s gives no codes, and says why', (filter, gap) => {
  const set = expand({ include: [filtering(filter)] });
  expect([codesIn(set), gapsIn(set), set.has('dog', ANIMALS)]).toEqual([
    '',
    [expect.stringMatching(gap)],
    undefined,
  ]);
});

test('a fragment vouches for what it has, and for nothing that it lacks', () => {
  const held = [animals({ content: 'fragment' })];
  const answers = (filter) => {
    const set = expand({ include: [filtering(filter)] }, held);
    return ['pug', 'dodo', 'cat'].map((code) => set.has(code, ANIMALS));
  };
  expect(answers('concept is-a mammal')).toEqual([true, undefined, undefined]);
  expect(answers('concept is-not-a mammal')).toEqual([undefined, undefined, undefined]);
});

test('a code that may be excluded is not listed', () => {
  const compose = { include: [listing('a', 'urn:x')], exclude: [{ system: 'urn:x' }] };
  const set = expand(compose);
  expect([codesIn(set), gapsIn(set)]).toEqual([
    '',
    ['not-found: The code system urn:x is not held.'],
  ]);
});

test('case counts unless the code system says that it does not', () => {
  const compose = { include: [listing('DOG')] };
  const answers = (held) => ['dog', 'Dog'].map((code) => expand(compose, held).has(code, ANIMALS));
  expect(answers([animals()])).toEqual([false, false]);
  expect(answers([animals({ caseSensitive: false })])).toEqual([true, true]);
});

test('contained value sets and code systems are found, and a circle is named', () => {
  const contained = [
    animals(),
    { ...valueSet('inner', { include: [filtering('legs = 4')] }), id: 'in' },
  ];
  const outer = valueSet('outer', { include: [{ valueSet: ['#in'] }] }, { contained });
  expect(codesIn(new Expander(lookupAmong([])).codesOf(outer))).toBe('dog pug');

  const circle = valueSet('a', { include: [{ valueSet: ['http://example.org/ValueSet/a'] }] });
  expect(gapsIn(new Expander(lookupAmong([circle])).codesOf(circle))).toEqual([
    'invalid: The value set http://example.org/ValueSet/a includes itself.',
  ]);
});

test('the work of listing grows with the code system, and that of one code does not', () => {
  const stepsFor = (size, onlyCodes) => {
    const concept = Array.from({ length: size }, (_, index) => ({
      code: `c${index}`,
      property: [{ code: 'parent', valueCode: `c${Math.floor(index / 10)}` }],
    }));
    let steps = 0;
    const options = { onlyCodes, spend: (it) => (steps += it) };
    const set = expand(
      { include: [filtering('concept is-a c0')] },
      [animals({ concept })],
      options,
    );
    expect(set.has('c42', ANIMALS)).toBe(true);
    return steps;
  };
  expect(stepsFor(10_000) / stepsFor(1000)).toBeCloseTo(10, 1);
  expect(stepsFor(10_000, ['c42'])).toBe(stepsFor(1000, ['c42']));
});

test('asking for one code agrees with the whole expansion, in any hierarchy', () => {
  const CODES = [...'abcdefghijkl'];
  const code = fc.constantFrom(...CODES);
  const op = fc.constantFrom(
    ...'is-a is-not-a descendent-of descendent-leaf generalizes child-of = not-in'.split(' '),
  );
  const filter = fc.tuple(fc.constantFrom('concept', 'parent'), op, code).map((it) => it.join(' '));
  const rule = fc.oneof(
    fc.array(filter, { maxLength: 2 }).map((filters) => filtering(...filters)),
    fc.array(code, { minLength: 1, maxLength: 3 }).map((codes) => listing(codes.join(' '))),
  );
  const parents = fc.array(fc.array(code, { maxLength: 2 }), { minLength: 12, maxLength: 12 });
  const compose = fc.record({
    include: fc.array(rule, { minLength: 1, maxLength: 3 }),
    exclude: fc.array(rule, { maxLength: 2 }),
  });
  fc.assert(
    fc.property(parents, compose, (above, written) => {
      const concept = CODES.map((it, index) => ({
        code: it,
        property: above[index].map((valueCode) => ({ code: 'parent', valueCode })),
      }));
      const held = [animals({ concept })];
      const whole = expand(written, held);
      expect(
        CODES.map((it) => expand(written, held, { onlyCodes: [it] }).has(it, ANIMALS)),
      ).toEqual(CODES.map((it) => whole.has(it, ANIMALS)));
    }),
    { seed: 20261225, numRuns: 300 },
  );
});

test("HL7's code systems come in the edition of the FHIR core, unless another is named", () => {
  const url = 'http://terminology.hl7.org/CodeSystem/v3-ActCode';
  const versionOf = (canonical) => hl7TerminologyOf('r4')('CodeSystem', canonical)?.version;
  expect([url, `${url}|9.0.0`, `${url}|1`].map(versionOf)).toEqual([
    '2018-08-12',
    '9.0.0',
    undefined,
  ]);
  const encounters = hl7CodesOf('http://terminology.hl7.org/ValueSet/v3-ActEncounterCode', 'r4');
  expect(['AMB', 'ActEncounterCode', 'PAY'].map((it) => encounters.has(it, url))).toEqual([
    true,
    false,
    false,
  ]);
});
