import { parameters, patient } from '../../support/cql-cases.js';
import { push } from '../../support/guides.js';
import { diagnosticsOf } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { bundleOf, stay, testedGuide } from '../../support/tested-guide.js';
import { cqlLibrary, newName } from '../kinds/cql.js';

const server = useServer({ flags: ['--max-cql-ms', '5000', '--max-cql-mb', '2048'] });
const { base, files } = testedGuide();
beforeAll(() => push(server.admin, files, { base }));

const YEAR = {
  name: 'Measurement Period',
  valuePeriod: { start: '2026-01-01', end: '2026-12-31' },
};
const TWO_PATIENTS = bundleOf(
  patient('old', { birthDate: '1940-01-01' }),
  stay(2, 'old'),
  patient('older', { birthDate: '1930-01-01' }),
);

const entryOf = (name, value) =>
  value.resourceType
    ? { name, resource: value }
    : value.part
      ? { name, ...value }
      : { name, valueString: value };
const call = (path, input, client = server.admin) =>
  client.post(
    path,
    parameters(
      ...Object.entries(input).flatMap(([name, values]) =>
        [values].flat().map((it) => entryOf(name, it)),
      ),
    ),
  );
const refusalOf = (answer) => `${answer.status} ${diagnosticsOf(answer)}`;

describe('Library/$evaluate', () => {
  const evaluate = (input) => call('Library/$evaluate', { url: `${base}/Library/Logic`, ...input });

  test('gives the definitions that are asked for, of one patient in the data, and stores nothing', async () => {
    const { body } = await evaluate({
      data: TWO_PATIENTS,
      subject: 'Patient/old',
      parameters: parameters(YEAR),
      expression: ['Stayed', 'Visits', 'Shared.Limit'],
    });
    expect(body.parameter).toMatchObject([
      { name: 'Stayed', valueBoolean: true },
      { name: 'Visits', resource: stay(2, 'old') },
      { name: 'Shared.Limit', valueInteger: 65 },
    ]);
    expect((await server.admin.get('Patient')).body.total).toBe(0);
  });

  test("takes a stored case of the Library's Measure, with its period", async () => {
    const { body } = await server.admin.get('Library/$evaluate', {
      url: `${base}/Library/Logic|1.0.0`,
      testCase: 'aged-80',
      expression: 'Old',
    });
    expect(body.parameter).toMatchObject([{ name: 'Old', valueBoolean: true }]);
  });

  test("evaluates a Library that is not stored, with HL7's own value sets, and keeps private definitions back", async () => {
    const library = cqlLibrary(newName(), [
      "valueset Genders: 'http://hl7.org/fhir/ValueSet/administrative-gender'",
      "define private Hidden: 'female'",
      "define Known: { Hidden in Genders, 'f' in Genders }",
    ]);
    expect((await call('Library/$evaluate', { library })).body.parameter).toMatchObject([
      { name: 'Known', valueBoolean: true },
      { name: 'Known', valueBoolean: false },
    ]);
    expect(
      (await call('Library/$evaluate', { library, includePrivate: 'true' })).body.parameter,
    ).toHaveLength(3);
  });

  test.each([
    [{ expression: 'Young' }, /^422 Logic has no definition "Young"/],
    [{ data: TWO_PATIENTS, expression: 'Anyone' }, /^422 The data has 2 patients/],
    [{ subject: 'Patient/p' }, /^400 2 test cases have Patient\/p.*testCase/],
    [{ subject: 'Patient/unknown' }, /^404 No stored test case has Patient\/unknown/],
    [{ subject: 'Group/g' }, /^400 The subject is a Group/],
    [
      { dataEndpoint: { resourceType: 'Endpoint' } },
      /^400 .*does not support the parameter "dataEndpoint"/,
    ],
  ])('refuses %j', async (input, refusal) => {
    expect(refusalOf(await evaluate(input))).toMatch(refusal);
  });
});

describe('$cql', () => {
  const valuesOf = async (input) => {
    const answer = await call('$cql', input);
    return answer.body.parameter ?? refusalOf(answer);
  };

  test('gives the value of an expression, with parameters, data and stored Libraries', async () => {
    expect(await valuesOf({ expression: '0.1 + 0.2 = 0.3' })).toMatchObject([
      { name: 'return', valueBoolean: true },
    ]);
    const given = parameters(
      { name: 'Extra', valueInteger: 2 },
      { name: 'Extra', valueInteger: 3 },
      YEAR,
    );
    const library = {
      part: [
        { name: 'url', valueCanonical: `${base}/Library/Logic` },
        { name: 'name', valueString: 'L' },
      ],
    };
    const input = {
      library,
      parameters: given,
      prefetchData: { part: [{ name: 'data', resource: TWO_PATIENTS }] },
      subject: 'old',
    };
    expect(
      await valuesOf({ ...input, expression: 'Sum(Extra) + L.Days(First(L.Visits))' }),
    ).toMatchObject([{ valueInteger: 7 }]);
    expect(await valuesOf({ data: TWO_PATIENTS, expression: 'Count([Patient])' })).toMatchObject([
      { valueInteger: 2 },
    ]);
  });

  test('Now() is the time of the request, unless that names another', async () => {
    const [{ valueDateTime }] = await valuesOf({ expression: 'Now()' });
    expect(Math.abs(Date.parse(valueDateTime) - Date.now())).toBeLessThan(120_000);
    expect(
      await valuesOf({ expression: 'Today()', evaluationTime: '2001-02-03T12:00:00Z' }),
    ).toMatchObject([{ valueDate: '2001-02-03' }]);
  });

  test("an error has its place in the caller's own text", async () => {
    expect(await valuesOf({ expression: '1 +\n  Nothing' })).toMatch(
      /^422 The expression does not compile\. Line 2, column 3: .*Nothing/,
    );
    expect(await valuesOf({ expression: 'singleton from {1, 2}' })).toMatch(
      /^422 In the expression, line 1: /,
    );
  });

  test('needs a token, says that R5 has no data source, and never runs inside a write', async () => {
    expect((await call('$cql', { expression: '1' }, server.anonymous)).status).toBe(401);
    expect(refusalOf(await call('$cql', { expression: '1' }, server.admin.on('r5')))).toContain(
      'no data source for FHIR R5',
    );
    const entry = [
      {
        request: { method: 'POST', url: '$cql' },
        resource: parameters(entryOf('expression', '1')),
      },
    ];
    expect(
      refusalOf(
        await server.admin.post('', { resourceType: 'Bundle', type: 'transaction', entry }),
      ),
    ).toContain('not evaluated inside a transaction');
  });
});

describe('Measure/$evaluate-measure', () => {
  const evaluate = (name, input) =>
    call('Measure/$evaluate-measure', { measure: `${base}/Measure/${name}`, ...input });
  const countsIn = ({ body }) => body.group[0].population.map(({ count }) => count);
  const in2026 = { periodStart: '2026', periodEnd: '2026' };

  test('gives valid reports of each type on data in the request', async () => {
    const reports = [
      await evaluate('Proportion', { data: TWO_PATIENTS, ...in2026 }),
      await evaluate('Proportion', { data: TWO_PATIENTS, ...in2026, subject: 'Patient/older' }),
      await evaluate('Proportion', { data: TWO_PATIENTS, ...in2026, reportType: 'subject-list' }),
    ];
    expect(reports.map((it) => [it.body.type, countsIn(it)])).toEqual([
      ['summary', [2, 2, 1]],
      ['individual', [1, 1, 0]],
      ['subject-list', [2, 2, 1]],
    ]);
    expect(reports[0].body.group[0].measureScore).toEqual({ value: 0.5 });
    for (const { body } of reports) {
      const { issue } = (await server.admin.post('MeasureReport/$validate', body)).body;
      expect(issue.filter(({ severity }) => severity === 'error')).toEqual([]);
    }
  });

  test('scores one stored case, or all of them, each on its own data', async () => {
    expect(countsIn(await evaluate('Ratio', { testCase: 'aged-62' }))).toEqual([1, 1, 0]);
    expect(countsIn(await evaluate('Ratio', {}))).toEqual([2, 2, 1]);
    expect(
      countsIn(await evaluate('Ratio', { periodStart: '2025-01-01', periodEnd: '2025-12-31' })),
    ).toEqual([0, 0, 0]);
  });

  test('refuses a period that is half given, or that ends before it starts', async () => {
    expect(refusalOf(await evaluate('Ratio', { periodStart: '2026' }))).toMatch(/^400 Give both/);
    expect(refusalOf(await evaluate('Ratio', { periodStart: '2027', periodEnd: '2026' }))).toMatch(
      /^422 .*ends before it starts/,
    );
  });
});

test('a case past the time limit is errored and kept so, while the other cases and writes go on', async () => {
  const { admin } = server;
  const library = await admin.create(
    cqlLibrary(newName(), [
      'parameter Size default 2',
      'define Numbers: expand Interval[1, Size]',
      'define Pairs: Count(Numbers A where exists (Numbers B where A < B))',
    ]),
  );
  for (const [name, size] of [
    ['endless', 50_000],
    ['small', 3],
  ])
    await admin.post('/api/test-cases', {
      ...{ url: library.url, name, data: [patient()] },
      parameters: parameters({ name: 'Size', valueInteger: size }),
      expected: parameters({ name: 'Pairs', valueInteger: size - 1 }),
    });
  const running = server.command('test', library.url, '--json');
  const progressOf = async () => (await admin.data('{ testProgress { done total } }')).testProgress;
  while ((await progressOf()).done === 0) await admin.get('/health');
  await admin.create({ resourceType: 'Basic', code: { text: 'Written meanwhile' } });
  expect(await progressOf()).toEqual({ done: 1, total: 2 });
  const { code, json } = await running;
  expect([code, json.cases]).toMatchObject([
    1,
    [
      { outcome: 'errored', error: expect.stringContaining('more than 5000 ms (--max-cql-ms)') },
      { outcome: 'passed' },
    ],
  ]);
  const linesOf = async (query) =>
    (
      await admin.get(
        '/api/tests/results',
        { canonical: library.url, ...query },
        { accept: 'application/x-ndjson' },
      )
    ).text
      .trim()
      .split('\n')
      .map(JSON.parse);
  expect(await linesOf()).toMatchObject([{ report: { errored: 1 } }]);
  const again = await linesOf({ retry: true });
  expect([again[0], again.at(-1)]).toMatchObject([
    { progress: { total: 1 } },
    { report: { errored: 1 } },
  ]);
});
