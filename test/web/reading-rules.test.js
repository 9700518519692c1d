// The rules behind an artifact's page. All clinical content here is invented.
import { numberFrom } from '../../src/fhir/json.js';
import { linkedLines } from '../../web/app/code/linked-lines';
import { filterFor } from '../../web/app/codes/code-groups';
import { datatypeInWords } from '../../web/app/elements/datatype-text';
import { headlineOf, rowsOf } from '../../web/app/elements/element-rows';
import { findingGroups } from '../../web/app/findings/finding-groups';
import { codesOf } from '../../web/app/kinds/code-system/code-system-codes';
import { roundingFor } from '../../web/app/kinds/evidence/rounding';
import { populationName, scoringFactsOf, sourceOf } from '../../web/app/kinds/measure/scoring-text';
import { countInWords } from '../../web/app/kinds/message-definition/definition-text';
import { relationInWords } from '../../web/app/kinds/plan-definition/related-actions';
import { expandedCodesOf, listedCodesOf } from '../../web/app/kinds/value-set/value-set-codes';

const coded = (code, display) => ({ coding: [{ code, display }] });

test.each([
  ['CodeableConcept', { coding: [{ code: 'x' }], text: 'Thirst' }, 'Thirst'],
  ['Quantity', { comparator: '<', value: numberFrom('0.70'), code: 'L' }, '< 0.70 L'],
  ['Duration', { value: 3, code: 'wk' }, '3 weeks'],
  ['Duration', { value: 1, unit: 'a', code: 'a' }, '1 year'],
  ['Range', { low: { value: 18, code: 'a' } }, 'at least 18 years'],
  [
    'Ratio',
    { numerator: { value: 5, unit: 'mg' }, denominator: { value: 1, unit: 'mL' } },
    '5 mg per 1 mL',
  ],
  ['Period', { start: '2026-01', end: '2026-03-02' }, 'Jan 2026 to 2 Mar 2026'],
  ['Timing.repeat', { frequency: 2, period: 1, periodUnit: 'd' }, '2 times every day'],
  [
    'Timing.repeat',
    { count: 6, duration: 21, durationUnit: 'd' },
    'for 21 days each, 6 times in all',
  ],
  ['HumanName', { given: ['A', 'B'], family: 'C' }, 'A B C'],
  ['TriggerDefinition', { type: 'named-event', name: 'patient-view' }, 'The event “patient-view”'],
  ['Period', { start: 7, end: [] }, ''],
  ['constructor', {}, undefined],
])('a %s in words: %j', (type, value, words) => {
  expect(datatypeInWords(type, value)).toBe(words);
});

test('rows follow the definition, then what it does not know, then extensions', () => {
  const element = (name, ...types) => ({ name, types, isChoice: types.length > 1, short: name });
  const definitions = new Map([
    [
      'Thing',
      [
        element('extension', 'Extension'),
        element('title', 'string'),
        element('timing', 'Age', 'Period'),
      ],
    ],
    ['Extension', [element('url', 'uri'), element('value', 'code', 'string')]],
  ]);
  const extension = [{ url: 'http://example.org/cqf-qualityOfEvidence', valueCode: 'low' }];
  const thing = {
    extension,
    odd: [null, 1],
    timingAge: { value: 2 },
    title: 'T',
    _title: { extension },
  };
  expect(
    rowsOf(thing, 'Thing', definitions).map(({ label, values }) => [
      label,
      ...values.map(({ type }) => type),
    ]),
  ).toEqual([
    ['Title', 'string'],
    ['Title: quality of evidence', 'code'],
    ['Timing', 'Age'],
    ['Odd', undefined],
    ['Quality of evidence', 'code'],
  ]);
  expect(headlineOf(thing, 'Thing', definitions)).toBe('T');
});

describe('a Measure', () => {
  const cqfm = (name, value) => ({
    url: `http://hl7.org/fhir/us/cqfmeasures/StructureDefinition/cqfm-${name}`,
    ...value,
  });
  const population = ['numerator', 'denominator', 'denominator-exclusion'].map((code) => ({
    id: `the-${code}`,
    code: coded(code, 'Any'),
  }));

  test("is scored by its group's extensions before its own elements", () => {
    const measure = { scoring: coded('cohort'), improvementNotation: coded('increase') };
    const extension = [
      cqfm('scoring', { valueCodeableConcept: coded('proportion') }),
      cqfm('populationBasis', { valueCode: 'Encounter' }),
    ];
    expect(Object.fromEntries(scoringFactsOf(measure, { extension, population }))).toEqual({
      Scoring: 'Proportion',
      Score: 'numerator ÷ (denominator − denominator exclusion)',
      Counts: 'Each Encounter',
      Improvement: 'A higher score is better',
    });
  });

  test('says so where the code and the display of its improvement disagree', () => {
    expect(scoringFactsOf({}, { improvementNotation: coded('decrease', 'increase') })).toEqual([
      ['Improvement', 'A lower score is better, by its code. Its display says “increase”.'],
    ]);
  });

  test('names a population by its code, and what an observation observes', () => {
    expect(populationName(population[2])).toBe('Denominator exclusion');
    const extension = [cqfm('criteriaReference', { valueString: 'the-numerator' })];
    expect(sourceOf({ extension }, { population })).toBe('Numerator');
    expect(sourceOf({ inputPopulationId: 'the-denominator' }, { population })).toBe('Denominator');
  });
});

test.each([
  [['0.6543219', '0.700', '12.3456'], [], ['0.654', '0.700', '12.3']],
  [['12345.678', '999.96', '0.00001234567'], [], ['12346', '1000', '0.0000123']],
  [['0.81234', '0.99961'], [1], ['0.8123', '0.9996']],
  [['100.12', '100.34'], [], ['100.1', '100.3']],
  [['0.049996'], [0.05], ['0.049996']],
  [['-1.23456e-12'], [], ['-1.23e-12']],
])('%j, apart from %j, is rounded to %j', (texts, landmarks, rounded) => {
  const numbers = texts.map((text) => ({ text, value: Number(text) }));
  expect(numbers.map(roundingFor(numbers, landmarks))).toEqual(rounded);
});

describe('codes', () => {
  const [snomed, loinc] = ['http://snomed.info/sct', 'http://loinc.org'];
  const listed = listedCodesOf({
    compose: {
      include: [
        { system: snomed, concept: [{ code: '1', display: 'CT scan' }] },
        { system: loinc, concept: [{ code: '2', display: 'Ménière scan' }] },
        { system: snomed, concept: [{ code: '3', display: 'Bone scan' }] },
        { system: 'http://example.org/whole' },
      ],
      exclude: [{ system: snomed, concept: [{ code: '4' }] }],
    },
  });
  const codesIn = (groups) => groups.map(({ codes }) => codes.map(({ code }) => code).join());

  test('are grouped by system, with the excluded ones apart', () => {
    expect(codesIn(listed)).toEqual(['1,3', '2', '4']);
    expect(listed.map(({ isExcluded }) => isExcluded)).toEqual([undefined, undefined, true]);
    const contains = [{ display: 'Heading', contains: [{ system: loinc, code: '5' }] }];
    expect(codesIn(expandedCodesOf({ expansion: { contains } }))).toEqual(['5']);
  });

  test.each([
    ['SCAN meniere', ['2']],
    ['ct scan', ['1']],
    ['snomed ct scan', ['1,3']],
    ['4', ['4']],
    ['(', []],
  ])('the filter %j keeps %j', (query, kept) => {
    expect(codesIn(filterFor(listed)(query))).toEqual(kept);
  });

  test('of a CodeSystem keep their hierarchy, and say which are retired', () => {
    const child = {
      code: 'b',
      property: [
        { code: 'status', valueCode: 'retired' },
        { code: 'size', valueInteger: 2 },
      ],
    };
    expect(codesOf({ concept: [{ code: 'a', concept: [child] }] })).toMatchObject([
      { code: 'a', depth: 0 },
      { code: 'b', depth: 1, marks: ['retired'], note: 'size: 2', parent: { code: 'a' } },
    ]);
  });
});

test('a related action is named by its title, at any depth', () => {
  const plan = { action: [{ action: [{ id: 'first', title: 'First dose' }] }] };
  const related = {
    actionId: 'first',
    relationship: 'after-end',
    offsetDuration: { value: 2, code: 'd' },
  };
  expect(relationInWords(related, plan)).toBe('2 days after the end of “First dose”');
  expect(relationInWords({ targetId: 'other', relationship: 'concurrent' }, plan)).toBe(
    'Together with “other”',
  );
});

test('a focus is counted in words', () => {
  const ranges = [[0], [1, '*'], [2, '2'], [0, '3'], [1, '3']];
  expect(ranges.map(([min, max]) => countInWords(min, max))).toEqual([
    'any number',
    'at least 1',
    'exactly 2',
    'at most 3',
    '1 to 3',
  ]);
});

test('findings are grouped by rule, the gravest first', () => {
  const finding = (severity, rule, message) => ({ severity, rule, message });
  const groups = findingGroups([
    finding('warning', 'profile-not-found', 'No A.'),
    finding('error', 'per-1', 'It ends too early.'),
    finding('warning', 'profile-not-found', 'No B.'),
    finding('error', 'per-1', 'It ends too early.'),
  ]);
  expect(groups.map(({ title, members }) => [title, members.length])).toEqual([
    ['It ends too early.', 2],
    ['Profiles that are not stored here, and so were not checked', 2],
  ]);
});

test('links are cut out of coloured lines, whatever ends those', () => {
  const cql = 'x.first()\r\n\r"Two\nlines" y';
  const lines = linkedLines(cql, [
    { start: 12, end: 23 },
    { start: 2, end: 7 },
  ]);
  const textOf = ({ tokens, link }) => {
    const text = tokens.map((token) => token.text).join('');
    return link ? `[${text}]` : text;
  };
  expect(lines.map((pieces) => pieces.map(textOf).join(''))).toEqual([
    'x.[first]()',
    '',
    '["Two]',
    '[lines"] y',
  ]);
});
