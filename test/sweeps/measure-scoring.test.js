import { checkBaseSpec } from '../../src/core/validation/validate.js';
import { evaluateMeasure } from '../../src/features/kinds/measure/worker/evaluate-measure.js';
import {
  measureClauses,
  runMeasureCase,
} from '../../src/features/kinds/measure/worker/measure-case.js';
import { about, fhirLibrary, patient } from '../support/cql-cases.js';
import { compile, runTask, stopCompiler } from '../support/programs.js';

/** An Encounter meets the criteria whose letters are in its id. */
const CODES = {
  I: 'initial-population',
  D: 'denominator',
  X: 'denominator-exclusion',
  N: 'numerator',
  Y: 'numerator-exclusion',
  E: 'denominator-exception',
  M: 'measure-population',
  Z: 'measure-population-exclusion',
};

const CQL = fhirLibrary(
  'Scoring',
  `valueset Payers: 'urn:payers'
context Patient
${[...Object.keys(CODES), 'S']
  .map(
    (it) => `define "${it} episodes": [Encounter] V where PositionOf('${it}', V.id) >= 0
define "${it} patient": exists "${it} episodes"`,
  )
  .join('\n')}
define function Stay(visit Encounter): visit.length.value.value
define function Stay(): Sum([Encounter] V return all Stay(V))
define function Once(visit Encounter): 1
define function Once(): 1
define Gender: Patient.gender
define Payer: [Coverage: Payers]`,
);

const YEAR = { start: '2025-01-01', end: '2025-12-31' };
const SYSTEM = 'http://terminology.hl7.org/CodeSystem/measure-population';
const concept = (code) => ({ coding: [{ system: SYSTEM, code }] });
const naming = (expression) => ({ criteria: { language: 'text/cql-identifier', expression } });
const extension = (name, value) => ({
  url: `http://hl7.org/fhir/us/cqfmeasures/StructureDefinition/cqfm-${name}`,
  ...value,
});

const observation = (expression, of, method) => ({
  code: concept('measure-observation'),
  ...naming(expression),
  extension: [
    extension('criteriaReference', { valueString: of }),
    extension('aggregateMethod', { valueCode: method }),
  ],
});

const SCORINGS = {
  proportion: ['IDXNYE'],
  ratio: ['IDXNY', observation('Stay', 'D', 'sum'), observation('Once', 'N', 'sum')],
  'continuous-variable': ['IMZ', observation('Stay', 'M', 'median')],
  cohort: ['I'],
};

function groupOf(scoring, basis, elements) {
  const [letters, ...observations] = SCORINGS[scoring];
  const counted = [...letters].map((id) => ({
    id,
    code: concept(CODES[id]),
    ...naming(`${id} ${basis}`),
  }));
  return {
    extension: [
      extension('scoring', { valueCodeableConcept: { coding: [{ code: scoring }] } }),
      extension('populationBasis', { valueCode: basis === 'patient' ? 'boolean' : 'Encounter' }),
    ],
    population: [...counted, ...observations],
    ...elements,
  };
}

const measureOf = (...group) => ({
  resourceType: 'Measure',
  url: 'http://example.org/Measure/m',
  effectivePeriod: YEAR,
  group,
  supplementalData: [naming('Payer')],
});

const visit = (id, value = 1, owner = 'p') => ({
  resourceType: 'Encounter',
  id,
  ...about(owner),
  length: { value },
});

let program;
beforeAll(async () => (program = await compile(CQL)));
afterAll(stopCompiler);

function expectValid(report) {
  expect(checkBaseSpec(report, 'r4').filter(({ severity }) => severity === 'error')).toEqual([]);
}

async function evaluate(measure, data, job) {
  const answer = await runTask(evaluateMeasure, program, {
    measure,
    testCase: { data },
    reportType: 'summary',
    ...job,
  });
  if (answer.output) expectValid(answer.output);
  return answer.output ?? answer;
}

const resultsIn = ({ population, measureScore }) => [
  population.map(({ count }) => count),
  measureScore?.value,
];

describe('a summary', () => {
  const IDS = ['DNM', 'I', 'IDM', 'IDNM', 'IDNMS', 'IDXNMZ', 'IDNYS', 'IDES', 'IDNE', 'IN'];
  const DATA = {
    episodes: [patient(), ...IDS.map((id, at) => visit(id, at * at))],
    patient: IDS.flatMap((id, at) => [patient(id), visit(id, at * at, id)]),
  };

  describe.each(['patient', 'episodes'])('by %s', (basis) => {
    // The stays of the denominator add up to 4 + 9 + 16 + 36 + 49 + 64 = 178.
    test.each([
      ['proportion', [[9, 7, 1, 4, 1, 1], 0.6], [[3, 3, 0, 2, 1, 1], 0.5]],
      ['ratio', [[9, 7, 1, 6, 1, 6, 5], 0.02808989], [[3, 3, 0, 2, 1, 3, 1], 0.00990099]],
      ['continuous-variable', [[9, 4, 1, 3], 9], [[3, 1, 0, 1], 16]],
      ['cohort', [[9], undefined], [[3], undefined]],
    ])('of a %s has %j, and %j in a stratum', async (scoring, whole, stratum) => {
      const measure = measureOf(groupOf(scoring, basis, { stratifier: [naming(`S ${basis}`)] }));
      const [group] = (await evaluate(measure, DATA[basis])).group;
      expect(resultsIn(group)).toEqual(whole);
      const [yes, no] = group.stratifier[0].stratum;
      expect([yes.value.text, resultsIn(yes)]).toEqual(['true', stratum]);
      expect([no.value.text, no.population[0].count]).toEqual(['false', 6]);
    });
  });

  const TWO = [
    patient('a', { gender: 'female' }),
    patient('b', { gender: 'male' }),
    visit('IS', 1, 'a'),
    visit('I1', 1, 'a'),
    visit('I2', 1, 'b'),
  ];

  test('has each group, and a stratum for each value', async () => {
    const stratifier = [naming('Gender'), { component: [naming('Gender'), naming('S episodes')] }];
    const measure = measureOf(
      groupOf('cohort', 'patient'),
      groupOf('cohort', 'episodes', { stratifier }),
    );
    const { group } = await evaluate(measure, TWO);
    expect(group.map(({ population }) => population[0].count)).toEqual([2, 3]);
    const strata = group[1].stratifier.map(({ stratum }) =>
      stratum.map(
        (it) =>
          `${(it.component ?? [it]).map(({ value }) => value.text)} ${it.population[0].count}`,
      ),
    );
    expect(strata).toEqual([
      ['female 2', 'male 1'],
      ['female,false 1', 'female,true 1', 'male,false 1'],
    ]);
  });

  test('lists its subjects if asked', async () => {
    const report = await evaluate(measureOf(groupOf('cohort', 'episodes')), TWO, {
      reportType: 'subject-list',
    });
    expect(report.contained[0].entry.map(({ item }) => item.reference)).toEqual([
      'Patient/a',
      'Patient/b',
    ]);
  });

  test('evaluates supplemental data only if asked', async () => {
    const measure = measureOf(groupOf('cohort', 'patient'));
    const asked = { supplementalData: true };
    expect((await evaluate(measure, TWO)).status).toBe('complete');
    expect((await evaluate(measure, TWO, asked)).error).toMatch(/"Payers" .* is not held/);
    const report = await evaluate({ ...measure, supplementalData: [naming('Gender')] }, TWO, asked);
    expect(report.contained[0].component).toEqual([
      { code: { text: 'female' }, valueInteger: 1 },
      { code: { text: 'male' }, valueInteger: 1 },
    ]);
  });

  test('comes with the warnings of its data', async () => {
    const job = { measure: measureOf(groupOf('cohort', 'patient')), reportType: 'summary' };
    const { warnings } = await runTask(evaluateMeasure, program, {
      ...job,
      testCase: { data: [...TWO, visit('I')] },
    });
    expect(warnings).toEqual([expect.stringMatching(/^Encounter\/I is about none/)]);
  });
});

describe("a Measure's case", () => {
  const DATA = [patient(), visit('IDNMS', 3), visit('IDM', 4.5), visit('IDXMZ', 7)];
  const run = (measure, expected, data = DATA) =>
    runTask(runMeasureCase, program, { measure, testCase: { data, expected } });
  const reportOf = (...group) => ({ resourceType: 'MeasureReport', group });
  const entry = (code, count, id) => ({ id, code: concept(CODES[code] ?? code), count });
  const counts = (letters, ...numbers) => ({
    population: [...letters].map((it, at) => entry(it, numbers[at])),
  });
  const observed = (code, ...values) => values.map((value) => entry(code, value));

  test.each(
    Object.keys(SCORINGS).flatMap((it) => [
      [it, 'patient'],
      [it, 'episodes'],
    ]),
  )(
    'of a %s by %s passes with its own valid report, and fails if any count is changed',
    async (scoring, basis) => {
      const measure = measureOf(groupOf(scoring, basis, { stratifier: [naming(`S ${basis}`)] }));
      const { verdict, details } = await run(measure);
      expect(verdict.outcome).toBe('unchecked');
      expectValid(details.output);
      expect((await run(measure, details.output)).verdict.outcome).toBe('passed');
      const [group] = details.output.group;
      for (const { population } of [group, ...group.stratifier[0].stratum]) {
        for (const it of population.filter(({ count }) => count !== undefined)) {
          it.count++;
          expect((await run(measure, details.output)).verdict.outcome).toBe('failed');
          it.count--;
        }
      }
    },
  );

  test('fails with the population, and the definitions behind it', async () => {
    const { verdict } = await run(
      measureOf(groupOf('proportion', 'patient')),
      reportOf(counts('IN', 1, 1)),
    );
    const [{ definitions, ...difference }] = verdict.differences;
    expect(difference).toEqual({ what: 'numerator', expected: 1, actual: 0 });
    const values = definitions.map(({ name, value }) => `${name}: ${value}`);
    expect(values.slice(0, 2)).toEqual(['N patient: true', 'N episodes: { Encounter/IDNMS }']);
    expect(values).toContain('X patient: true');
  });

  describe("reads MADiE's reports", () => {
    const data = [patient(), visit('IDNMS', 3), visit('IDM', 4), visit('IDXMZ', 7)];
    const stratifier = [naming('S patient')];
    const groups = {
      two: [
        groupOf('cohort', 'patient', { id: 'a1' }),
        groupOf('cohort', 'episodes', { id: 'b2' }),
      ],
      ratio: [groupOf('ratio', 'episodes')],
      variable: [groupOf('continuous-variable', 'episodes')],
      strata: [groupOf('proportion', 'patient', { stratifier })],
      'strata of episodes': [groupOf('cohort', 'episodes', { stratifier: [naming('S episodes')] })],
    };
    const stratum = (text, ...given) => ({ value: { text }, ...counts(...given) });
    const strata = (text, ...stratum) => ({ stratifier: [{ code: [{ text }], stratum }] });
    const population = (...entries) => ({ population: entries.flat() });
    const OBSERVATION = 'measure-observation';

    test.each([
      ['passed', 'groups by position', 'two', [counts('I', 1), counts('I', 3)]],
      ['failed', 'groups in the wrong order', 'two', [counts('I', 3), counts('I', 1)]],
      ['passed', 'a group by its id', 'two', [{ id: 'b2', ...counts('I', 3) }]],
      ['passed', 'a group by its display id', 'two', [{ id: 'Group_2', ...counts('I', 3) }]],
      ['failed', 'an unknown group', 'two', [{ id: 'c3', ...counts('I', 1) }]],
      ['failed', 'a population that the Measure lacks', 'two', [counts('IN', 1, 1)]],
      ['unchecked', 'no counts', 'two', [counts('I')]],
      ['errored', 'a count that is text', 'two', [counts('I', '1')]],
      [
        'passed',
        'a placeholder for the score',
        'variable',
        [{ ...counts('I', 3), measureScore: { value: 0 } }],
      ],
      ['failed', 'a wrong score', 'variable', [{ measureScore: { value: 3.4 } }]],
      [
        'passed',
        'observations in any order',
        'variable',
        [population(observed('measure-population-observation', 4, 3))],
      ],
      [
        'passed',
        'a 0 for an excluded episode',
        'variable',
        [population(observed(OBSERVATION, 3, 4, 0))],
      ],
      ['failed', 'a 0 too many', 'variable', [population(observed(OBSERVATION, 3, 4, 0, 0))]],
      ['failed', 'an observation too few', 'variable', [population(observed(OBSERVATION, 3))]],
      [
        'passed',
        "a ratio's observations by code",
        'ratio',
        [
          population(
            observed('denominator-observation', 3, 4),
            observed('numerator-observation', 1),
          ),
        ],
      ],
      [
        'failed',
        "a ratio's observations swapped",
        'ratio',
        [
          population(
            observed('numerator-observation', 3, 4),
            observed('denominator-observation', 1),
          ),
        ],
      ],
      [
        'passed',
        "a ratio's observations by id",
        'ratio',
        [population(entry(OBSERVATION, 1, 'NumeratorObservation_1_1'))],
      ],
      [
        'passed',
        'an inverted stratum',
        'strata',
        [strata('S patient', stratum('true', 'IN', 1, 0), stratum('false', 'IN', 0, 1))],
      ],
      [
        'failed',
        'a wrong stratum',
        'strata',
        [strata('S patient', stratum('true', 'IN', 0, 0), stratum('false', 'IN', 1, 1))],
      ],
      [
        'passed',
        'a named stratum',
        'strata of episodes',
        [strata('Strata-1', stratum('Strata-1', 'I', 1))],
      ],
    ])('%s: %s', async (outcome, _, name, expected) => {
      const { verdict } = await run(measureOf(...groups[name]), reportOf(...expected), data);
      expect(verdict.outcome).toBe(outcome);
    });
  });

  const cohort = (...population) => groupOf('cohort', 'patient', { population });
  const initial = (expression) => ({ code: concept(CODES.I), ...naming(expression) });

  test.each([
    [/names "Nobody", which Scoring does not define/, cohort(initial('Nobody'))],
    [/"Stay", which is a function/, cohort(initial('Stay'))],
    [/gives 'male'. The group counts patients/, cohort(initial('Gender'))],
    [/has no initial-population/, cohort()],
    [/numerator, which cohort scoring does not allow/, cohort({ code: concept(CODES.N) })],
    [/has no scoring/, { population: [initial('I patient')] }],
  ])('is errored: %s', async (error, group) => {
    const { verdict } = await run(measureOf(group), reportOf(counts('I', 0)), [
      patient('p', { gender: 'male' }),
    ]);
    expect(verdict).toMatchObject({ outcome: 'errored', error: expect.stringMatching(error) });
  });

  test('covers only what the criteria reach, and can cover all of that', async () => {
    const measure = measureOf(groupOf('cohort', 'patient'));
    const [{ clauses }] = await runTask(measureClauses, program, { measure });
    expect([...new Set(clauses.map(({ line }) => line))]).toEqual([6, 7]);
    const coveredBy = async (data) => (await run(measure, undefined, data)).details.covered.Scoring;
    expect(await coveredBy([patient()])).toEqual([]);
    expect(await coveredBy(DATA)).toEqual(clauses.map((_, at) => at));
  });
});
