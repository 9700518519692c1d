import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { EnginePool, EvaluationStopped } from '../../src/core/evaluation/engine-pool.js';
import { evaluateLibraryTask } from '../../src/features/kinds/library/evaluation/sandbox-tasks.js';
import { evaluateLibrary } from '../../src/features/kinds/library/evaluation/worker/evaluate-library.js';
import {
  libraryClauses,
  runLibraryCase,
} from '../../src/features/kinds/library/evaluation/worker/library-case.js';
import { installedPath } from '../../src/installation.js';
import {
  about,
  coded,
  fhirLibrary,
  parameters,
  patient,
  SYSTEM,
  valueSet,
} from '../support/cql-cases.js';
import {
  bytesOf,
  compile,
  modelFrom,
  runTask,
  sourceOf,
  stopCompiler,
  withTerminology,
} from '../support/programs.js';
import { describeWithShared, inShared } from '../support/shared.js';

const SHARED = `library Shared
parameter Limit Integer default 1
define function Twice(n Integer): n * 2
define Doubled: Twice(Limit)
define Unused: 1 + 1`;

const LOGIC = fhirLibrary(
  'Logic',
  `include Shared
valueset "Visits": 'urn:visits'
valueset "Old visits": 'urn:visits' version '9'
parameter "Measurement Period" Interval<DateTime>
context Patient
define Encounters: [Encounter]
define "In period": Encounters E where E.period during "Measurement Period"
define Start: First(Encounters).period.start.value
define Day: ToDateTime(Patient.birthDate) same day as @2000-01-01T23:00:00Z
define Clock: { now: Now(), today: Today(), noon: @2025-01-01T12:00:00 }
define Matching: [Encounter: "Visits"]
define "Old matching": [Encounter: "Old visits"]
define Size: if Count(Encounters) > Shared.Doubled then 'many' else 'few'`,
);

const visit = (id, start, elements) => ({
  resourceType: 'Encounter',
  id,
  ...about('p'),
  type: [coded('a')],
  period: { start, end: start },
  ...elements,
});

const DATA = [patient('p', { birthDate: '2000-01-01' }), visit('v', '2025-12-31T23:59:59.999')];
const VISITS = [
  valueSet('visits', ['b'], { version: '9' }),
  valueSet('visits', ['a'], { version: '10' }),
];
const YEAR = { start: '2025-01-01', end: '2025-12-31' };

let bare, program;

beforeAll(async () => {
  bare = await compile(LOGIC, { includes: [SHARED] });
  program = withTerminology(bare, VISITS);
});
afterAll(stopCompiler);

const run = (testCase, on = program) =>
  runTask(runLibraryCase, on, { testCase: { data: DATA, ...testCase } });
const verdictOf = async (...given) => (await run(...given)).verdict;
const valuesIn = ({ actual }) => Object.fromEntries(actual.map(({ what, value }) => [what, value]));
const valuesOf = async (...given) => valuesIn(await verdictOf(...given));
const expecting = (...entries) => ({ expected: parameters(...entries) });

describe('time', () => {
  test("a period's end date lasts until 23:59:59.999", async () => {
    const data = [...DATA, visit('late', '2026-01-01T00:00:00.000Z')];
    expect((await valuesOf({ data, period: YEAR }))['In period']).toBe('{ Encounter/v }');
  });

  test.each([
    [{}, '2026-01-01T00:00:00.000'],
    [{ period: YEAR }, '2025-12-31T23:59:59.999'],
    [{ period: YEAR, evaluatedAt: '2020-05-05T22:00:00-04:00' }, '2020-05-06T02:00:00.000'],
  ])('with %j, Now() is %s', async (testCase, now) => {
    expect((await valuesOf(testCase)).Clock).toContain(
      `now: @${now}+00:00, today: @${now.slice(0, 10)},`,
    );
  });

  test('a time with no offset is in UTC, in any zone, and nothing is logged', async () => {
    const module = pathToFileURL(
      installedPath('dist/src/features/kinds/library/evaluation/worker/library-case.js'),
    );
    const script = `import { readFileSync } from 'node:fs';
      import { runLibraryCase } from '${module}';
      console.error = console.log;
      const { program, testCase } = JSON.parse(readFileSync(0));
      const job = { testCase: Buffer.from(JSON.stringify(testCase)) };
      const { result } = await runLibraryCase({ digest: '', program: { ...program, terminology: [] }, job });
      console.log(JSON.stringify(result.verdict));`;
    const testCase = {
      data: DATA,
      period: YEAR,
      ...expecting({ name: 'Day', valueBoolean: true }),
    };
    const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
      input: JSON.stringify({ program: bare, testCase }),
      env: { TZ: 'America/New_York' },
    });
    const verdict = JSON.parse(printed);
    expect(verdict).toEqual(await verdictOf(testCase, bare));
    expect(valuesIn(verdict)).toMatchObject({
      Start: '@2025-12-31T23:59:59.999+00:00',
      'In period': '{ Encounter/v }',
      Day: true,
      Clock: expect.stringContaining('noon: @2025-01-01T12:00:00+00:00'),
    });
  });
});

describe('value sets', () => {
  const matching = expecting({ name: 'Matching', valueReference: { reference: 'Encounter/v' } });
  const composed = (...include) => ({
    resourceType: 'ValueSet',
    url: 'urn:visits',
    compose: { include },
  });
  const verdictWith = (...resources) => verdictOf(matching, withTerminology(bare, resources));

  test('each declaration gets the version that it is bound to', async () => {
    expect(await valuesOf()).toMatchObject({ Matching: '{ Encounter/v }', 'Old matching': '{}' });
  });

  test.each([
    ['is not held', []],
    ['has no codes', [valueSet('visits', [])]],
    ['has no codes', [{ resourceType: 'ValueSet', url: 'urn:visits' }]],
    [
      'has no expansion, and its compose cannot be expanded from what is held. The code system urn:alphabet is not held',
      [composed({ system: SYSTEM })],
    ],
  ])('reaching one that %s is an error', async (fault, resources) => {
    expect(await verdictWith(...resources)).toMatchObject({
      outcome: 'errored',
      error: `In Logic, "Matching", line 14: The value set "Visits" (urn:visits) ${fault}.`,
    });
  });

  test('one with only a compose is expanded', async () => {
    const inner = valueSet('inner', ['a']);
    for (const rule of [{ system: SYSTEM, concept: [{ code: 'a' }] }, { valueSet: [inner.url] }]) {
      expect((await verdictWith(composed(rule), inner)).outcome).toBe('passed');
    }
  });

  test('a cut expansion is a warning', async () => {
    const cut = valueSet('visits', ['a']);
    cut.expansion.total = 1200;
    const { outcome, warnings } = await verdictWith(cut);
    expect(outcome).toBe('passed');
    expect(warnings[0]).toMatch(/"Visits" .* is cut at 1 of 1200 codes/);
  });
});

describe("a Library's case", () => {
  const few = { name: 'Size', valueString: 'few' };

  test('passes if the values are as expected, and is unchecked if it expects none', async () => {
    expect(await verdictOf(expecting(few))).toMatchObject({ outcome: 'passed', warnings: [] });
    expect((await verdictOf()).outcome).toBe('unchecked');
  });

  test('fails with what was expected, what came, and the definitions behind it', async () => {
    const verdict = await verdictOf({
      ...expecting(few),
      parameters: parameters({ name: 'Limit', valueInteger: 0 }),
    });
    expect(verdict.outcome).toBe('failed');
    const [{ definitions, ...difference }] = verdict.differences;
    expect(difference).toEqual({ what: 'Size', expected: 'few', actual: 'many' });
    expect(definitions.map((it) => `${it.libraryName}.${it.name}:${it.line} ${it.value}`)).toEqual([
      "Logic.Size:16 'many'",
      'Logic.Encounters:9 { Encounter/v }',
      'Shared.Doubled:4 0',
      'Shared.Limit:2 0',
    ]);
  });

  test.each([
    { name: 'Sise', valueString: 'few' },
    { name: 'Day', valueString: 'true' },
    { name: 'Day' },
    { name: 'Encounters', valueReference: { reference: 'Encounter/other' } },
    { name: 'Start', valueDateTime: '2025-12-31T23:59:59.999-05:00' },
  ])('fails if it expects %j', async (entry) => {
    expect((await verdictOf(expecting(entry))).outcome).toBe('failed');
  });

  test('passes with its own output as the expectation', async () => {
    const { output } = (await run({ period: YEAR })).details;
    const { outcome, expected } = await verdictOf({ period: YEAR, expected: output });
    expect([outcome, expected.length]).toEqual(['passed', 9]);
  });

  test("counts another patient's resource, and names it", async () => {
    const verdict = await verdictOf({ data: [patient(), visit('v', '2025', about('other'))] });
    expect(valuesIn(verdict).Encounters).toBe('{ Encounter/v }');
    expect(verdict.warnings).toEqual([
      expect.stringMatching(/^Encounter\/v is about Patient\/other/),
    ]);
  });

  test.each([
    [{ data: [] }, /has no Patient/],
    [{ data: [patient('a'), patient('b')] }, /has 2 Patients/],
    [{ data: [patient(), visit('v', 'soon')] }, /^Encounter\/v: Encounter.period.start is "soon"/],
    [{ faults: ['a.json: Not JSON.'] }, /cannot be read: a.json/],
    [{ period: { start: '2026', end: '2025' } }, /ends before it starts/],
    [{ evaluatedAt: 'now' }, /evaluation time cannot be read/],
    [
      { parameters: parameters({ name: 'Limit', valueString: 'x' }) },
      /takes System.Integer, and was given 'x'/,
    ],
    [{ expected: { resourceType: 'MeasureReport' } }, /expects a Parameters resource/],
  ])('with %j is errored', async (testCase, error) => {
    expect(await verdictOf({ ...expecting(few), ...testCase })).toMatchObject({
      outcome: 'errored',
      error: expect.stringMatching(error),
    });
  });

  test('is errored by name if the CQL uses R5', async () => {
    const libraries = bare.libraries.map((it) => ({
      ...it,
      elm: it.elm.replaceAll('"4.0.1"', '"5.0.0"'),
    }));
    expect((await verdictOf({}, { ...program, libraries })).error).toMatch(
      /^Logic uses the model FHIR 5.0.0 \(R5\), for which there is no data source/,
    );
  });
});

test('coverage counts what the root can reach, and what the case made true', async () => {
  const [reachable, { details }] = [await runTask(libraryClauses, program), await run()];
  const textsIn = (library, cql, isWanted) =>
    reachable
      .find((it) => it.library === library)
      .clauses.filter((_, at) => isWanted(details.covered[library].includes(at)))
      .map(({ line, column, endColumn }) => cql.split('\n')[line - 1].slice(column - 1, endColumn));
  expect(reachable.map(({ library }) => library)).toEqual(['Shared', 'Logic']);
  expect(textsIn('Shared', SHARED, () => true)).toEqual([
    'n * 2',
    'n',
    '2',
    'Twice(Limit)',
    'Limit',
  ]);
  expect(textsIn('Logic', LOGIC, (isCovered) => isCovered)).toContain("'few'");
  expect(textsIn('Logic', LOGIC, (isCovered) => !isCovered).slice(-3)).toEqual([
    '[Encounter: "Old visits"]',
    'Count(Encounters) > Shared.Doubled',
    "'many'",
  ]);
});

describe('a small Library', () => {
  let small;
  const runWith = (...given) =>
    runTask(runLibraryCase, small, {
      testCase: { data: [patient()], parameters: parameters(...given) },
    });
  beforeAll(async () => {
    small = await compile(`library Small
parameter Size default 2
define Numbers: (expand Interval[1, Size]) N where N is not null
define Others: Numbers N where N != 0`);
  });

  test('has no clause for the opposite of "is not null" or "!="', async () => {
    const [[{ clauses }], { details }] = [await runTask(libraryClauses, small), await runWith()];
    expect([clauses.length > 8, details.covered.Small]).toEqual([true, [...clauses.keys()]]);
  });

  test("gives its parameters' values, and keeps no output that is too large to store", async () => {
    expect((await runWith()).details).toMatchObject({
      definitions: [{ name: 'Size', value: '2', line: 2 }, {}, {}],
      output: { resourceType: 'Parameters' },
    });
    const { verdict, details } = await runWith({ name: 'Size', valueInteger: 15_000 });
    expect([verdict.outcome, details.output]).toEqual(['unchecked', undefined]);
  });
});

test('$evaluate gives the named definitions for the subject', async () => {
  const testCase = { data: [...DATA, patient('q')] };
  const evaluate = (job) =>
    runTask(evaluateLibrary, program, { testCase, expressions: ['Encounters'], ...job });
  expect(await evaluate({ subject: 'p' })).toEqual({
    output: parameters({ name: 'Encounters', resource: DATA[1] }),
  });
  expect(JSON.stringify(await evaluate({ subject: 'q' }))).toContain('cqf-isEmptyList');
  expect(await evaluate()).toEqual({ error: 'The data has 2 patients. Name one as the subject.' });
  expect(await evaluate({ expressions: ['X'] })).toEqual({ error: 'Logic has no definition "X".' });
});

describe('the pool ends a job from outside, and runs the next', () => {
  const HEAVY = `library Heavy
define Light: 1 + 1
define Slow: Matches('${'a'.repeat(50)}', '(a+)+b')
define Large: Count(expand Interval[1, 30000000])
define Doubling: Count((expand Interval[1, 40]) N aggregate R starting ({ 1 }): flatten { R, R })`;

  test.each([
    ['Slow', { maxCqlMs: 400, maxCqlMb: 512 }, 'it ran for more than 400 ms (--max-cql-ms)'],
    [
      'Large',
      { maxCqlMs: 100_000, maxCqlMb: 64 },
      'it needed more than 64 MB of memory (--max-cql-mb)',
    ],
    // One allocation this far past the limit ends the process that makes it.
    [
      'Doubling',
      { maxCqlMs: 100_000, maxCqlMb: 256 },
      'it needed more than 256 MB of memory (--max-cql-mb)',
    ],
  ])('%s', async (name, limits, cause) => {
    const [pool, source] = [
      new EnginePool({ cqlWorkers: 1, ...limits }),
      sourceOf(await compile(HEAVY)),
    ];
    const evaluate = (expression) =>
      pool.run(evaluateLibraryTask, source, {
        testCase: bytesOf({ data: [] }),
        expressions: [expression],
      });
    const [stopped, next] = await Promise.allSettled([evaluate(name), evaluate('Light')]);
    pool.onApplicationShutdown();
    expect(stopped.reason).toBeInstanceOf(EvaluationStopped);
    expect(stopped.reason.message).toBe(`The CQL was stopped: ${cause}.`);
    expect(next).toMatchObject({
      value: { output: parameters({ name: 'Light', valueInteger: 2 }) },
    });
  });
});

describeWithShared('QI-Core', () => {
  const CQL = `library Negation
using QICore version '4.1.1'
include FHIRHelpers version '4.0.1'
valueset Drugs: 'urn:drugs'
context Patient
define Age: AgeInYearsAt(@2025-01-01)
define Ordered: [MedicationRequest: Drugs] R return R.id sort asc
define Refused: [MedicationNotRequested] R return R.id
define fluent function code(request MedicationRequest): request.id
define fluent function code(request MedicationNotRequested): 'none'
define Overloaded: First([MedicationNotRequested]).code()`;

  const request = (id, profile, medication = { medicationCodeableConcept: coded('a') }) => ({
    resourceType: 'MedicationRequest',
    id,
    meta: profile && {
      profile: [`http://hl7.org/fhir/us/qicore/StructureDefinition/qicore-${profile}`],
    },
    ...medication,
  });

  test('tags tell an order from its negation, and only the Patient needs none', async () => {
    const models = [
      ['QICore', '4.1.1'],
      ['USCore', '3.1.1'],
    ].map(([name, version]) =>
      modelFrom(
        name,
        version,
        inShared('corpus', 'modelinfo', `${name.toLowerCase()}-modelinfo-${version}.xml`),
      ),
    );
    const negation = withTerminology(await compile(CQL, { models }), [valueSet('drugs', ['a'])]);
    const data = [
      DATA[0],
      request('coded', 'medicationrequest'),
      request('referring', 'medicationrequest', {
        medicationReference: { reference: 'Medication/m' },
      }),
      { ...request('m', 'medication', { code: coded('a') }), resourceType: 'Medication' },
      request('refusal', 'mednotrequested'),
      request('untagged'),
    ];
    const verdict = await verdictOf(
      { data, ...expecting({ name: 'Age', valueInteger: 25 }) },
      negation,
    );
    expect(valuesIn(verdict)).toMatchObject({
      Age: 25,
      Ordered: "{ 'coded', 'referring' }",
      Refused: "{ 'refusal' }",
    });
    expect(verdict.warnings).toEqual([
      expect.stringMatching(/^MedicationRequest\/untagged is not retrieved.*medicationrequest/),
      expect.stringMatching(/^MedicationRequest\/untagged is not retrieved.*mednotrequested/),
      expect.stringMatching(/^"Overloaded" has no value.* does not say which of the overloads/),
    ]);
  });
});
