import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesIn } from '../../support/archives.js';
import { folderWith } from '../../support/command.js';
import { parameters, patient } from '../../support/cql-cases.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  approveAndRelease,
  changesIn,
  edited,
  problemsIn,
  push,
  statusOf,
  step,
} from '../../support/guides.js';
import { SHAREABLE, Team } from '../../support/releasing.js';
import { diagnosticsOf, resourcesIn } from '../../support/resources.js';
import { TestServer, useServer } from '../../support/server.js';
import {
  bundleOf,
  caseNamesIn,
  casePath,
  reportOf,
  stay,
  testedGuide,
} from '../../support/tested-guide.js';
import { cqlLibrary, newName } from '../kinds/cql.js';

const LOGIC = 'input/cql/Logic.cql';
const notPassing = ({ cases }) => cases.filter(({ outcome }) => outcome !== 'passed');
const testsGateIn = ({ gates }) => gates.find(({ name }) => name === 'tests');

describeOnBothDatabases('test cases', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released'] });
  let team, author, reviewer, admin;
  beforeAll(async () => ({ author, reviewer, admin } = team = await Team.of(server)));

  const resultsOf = async (query) => (await author.get('/api/tests/results', query)).body;
  const impactOf = async (query) => (await author.get('/api/tests/impact', query)).body;
  const casesOf = async (url) => (await author.get('/api/test-cases', { url })).body;
  const patch = (client, id, body, headers) =>
    client.request('PATCH', `/api/test-cases/${id}`, body, headers);

  /** How many cases a request runs, by its lines of progress. */
  async function runCountOf(client, query) {
    const { text } = await client.get('/api/tests/results', query, {
      accept: 'application/x-ndjson',
    });
    return JSON.parse(text.split('\n')[0]).progress?.total ?? 0;
  }

  describe('of a guide', () => {
    const { base, files } = testedGuide();
    const next = (changed) => push(author, changed, { base, version: '1.1.0' });
    const canonical = `${base}/Measure/Proportion|1.0.0`;

    test('are pushed, run once, pass the gate, and are locked by the release', async () => {
      const { changeSet, cases, refused } = await push(author, files, { base });
      expect([refused, cases]).toEqual([[], { added: 9, changed: 0, removed: 0, unchanged: 0 }]);
      expect([
        await runCountOf(author, { changeSet }),
        await runCountOf(author, { changeSet }),
      ]).toEqual([9, 0]);
      expect(await resultsOf({ changeSet })).toMatchObject({
        passed: 9,
        failed: 0,
        errored: 0,
        unchecked: 0,
        coverage: 100,
      });
      expect(testsGateIn(await statusOf(author, changeSet))).toMatchObject({
        met: true,
        message: '9 of 9 test cases passed.',
      });
      await approveAndRelease(server, changeSet);
      expect(await resultsOf({ canonical })).toMatchObject({
        passed: 2,
        artifacts: [{ locked: true }],
      });
      expect(await push(author, files, { base })).toMatchObject({
        changeSet: null,
        cases: { unchanged: 9 },
      });
    });

    test.each([
      ['proportion', 'exists "Visits"', 'not exists "Visits"', ['Proportion/aged-80']],
      ['ratio', 'Days(V) > 2', 'Days(V) > 0', ['Ratio/aged-62']],
      [
        'continuous-variable',
        '24 * Days',
        '12 * Days',
        ['Continuous/aged-62', 'Continuous/aged-80'],
      ],
      ['cohort', "= 'finished'", "= 'planned'", ['Cohort/aged-62', 'Cohort/aged-80']],
    ])(
      'a fault in the %s logic fails its cases, is their impact, and stops the release',
      async (_, right, wrong, names) => {
        const { changeSet } = await next(edited(files, LOGIC, right, wrong));
        expect(caseNamesIn(notPassing(await resultsOf({ changeSet })))).toEqual(names);
        expect(caseNamesIn((await impactOf({ changeSet })).changes)).toEqual(names);
        await step(reviewer, changeSet, 'approve');
        const refusal = await step(admin, changeSet, 'release');
        expect([refusal.status, diagnosticsOf(refusal)]).toEqual([
          422,
          expect.stringMatching(/The case "aged-\d+" of Measure \w+ fails/),
        ]);
      },
    );

    test('the commands say what was expected, what came and why, and whom a shared Library moves', async () => {
      const { changeSet } = await next(edited(files, 'input/cql/Shared.cql', '65', '60'));
      const junit = join(folderWith(), 'out.xml');
      const { code, stdout } = await server.command('test', String(changeSet), '--junit', junit);
      expect(code).toBe(1);
      for (const line of [
        'initial-population: expected 0, got 1',
        'Logic:8 "Old" = true',
        'Shared:3 "Limit" = 60',
        '7 passed, 2 failed, 0 errored.',
      ])
        expect(stdout).toContain(line);
      expect(readFileSync(junit, 'utf8')).toContain(
        '<testsuites tests="9" failures="2" errors="0"',
      );
      const { json } = await server.command('impact', String(changeSet), '--json');
      const moved = (what) => ({
        artifact: `${base}/Measure/Proportion|1.1.0`,
        name: 'aged-62',
        what,
        before: 0,
        after: 1,
      });
      expect(json.changes).toEqual([
        {
          artifact: `${base}/Library/Shared|1.1.0`,
          name: 'limit',
          what: 'Limit',
          before: 65,
          after: 60,
        },
        ...['initial-population', 'denominator', 'numerator'].map(moved),
      ]);
      expect(json.artifacts[1].effects.at(-1).summary).toBe('1 of 2 patients enters the numerator');
    });

    test('a waiver of one case lets no other fail', async () => {
      const { changeSet } = await next(edited(files, LOGIC, '24 * Days', '12 * Days'));
      const waive = (rule) => step(reviewer, changeSet, 'waivers', { rule, reason: 'Known.' });
      expect(diagnosticsOf(await waive('test:limit'))).toContain(
        'These can be waived: test-failed, test:CASE.',
      );
      const gate = testsGateIn((await waive('aged-62')).body);
      expect(gate).toMatchObject({
        met: false,
        problems: [
          {
            rule: 'test-failed',
            places: [{ testCase: 'aged-80', file: 'input/tests/measure/Continuous/aged-80' }],
          },
        ],
        waived: [{ places: [{ testCase: 'aged-62' }] }],
      });
      expect(testsGateIn((await waive('test:aged-80')).body)).toMatchObject({
        met: true,
        message: '6 of 8 test cases passed (2 waived).',
      });
      await author.delete(`/api/change-sets/${changeSet}?deleteDrafts=true`);
    });

    test('a lone draft shows what the releases that need it would see, and they stay as they are', async () => {
      const [draft] = await team.draft(
        (await author.resolve(`${base}/Library/Shared`)).body,
        '2.0.0',
      );
      const data = Buffer.from("library Shared version '2.0.0'\ndefine Limit: 90").toString(
        'base64',
      );
      await team.edit(draft, { content: [{ contentType: 'text/cql', data }] });
      const { changes, artifacts } = await impactOf({ canonical: `${draft.url}|2.0.0` });
      expect(caseNamesIn(changes)).toEqual(['Proportion/aged-80', 'Shared/limit']);
      expect(artifacts.filter(({ isOutside }) => isOutside)).toHaveLength(4);
      expect(await resultsOf({ canonical, current: true })).toMatchObject({
        passed: 2,
        artifacts: [{ locked: false }],
      });
      await author.delete(`Library/${draft.id}`);
    });

    test('a changed or removed expectation is a change to review, and voids an approval', async () => {
      const report = casePath('Ratio', 'aged-62', 'MeasureReport.json');
      const changed = {
        ...files,
        [report]: reportOf('ratio', [1, 1, 1]),
        [casePath('Ratio', 'aged-80', 'bundle.json')]: undefined,
      };
      expect((await push(author, changed, { base })).refused).toMatchObject([
        { reason: expect.stringContaining('It or one of its test cases has changed') },
      ]);
      const pushed = await next(changed);
      const { changeSet } = pushed;
      expect([changesIn(pushed), pushed.cases]).toEqual([
        ['changed Measure/Ratio|1.1.0'],
        { added: 0, changed: 1, removed: 1, unchanged: 7 },
      ]);
      const { stdout } = await server.command('diff', String(changeSet));
      expect(stdout).toContain('Test case aged-80 (removed)\n-expects initial-population: 1');
      expect(stdout).toContain(
        'Test case aged-62 (changed)\n-expects numerator: 0\n+expects numerator: 1',
      );
      await step(reviewer, changeSet, 'approve');
      await next({ ...changed, [report]: files[report] });
      expect(problemsIn(await statusOf(author, changeSet))).toMatchObject([{ rule: 'approvals' }]);
      expect(await next(files)).toMatchObject({ changeSet: null, cases: { added: 1 } });
    });

    test('what a release has locked stays, is packaged for those who may see drafts, and is read back', async () => {
      const url = `${base}/Measure/Proportion`;
      const [{ id }] = await casesOf(url);
      await patch(author, id, { expected: reportOf('proportion', [1, 0, 0]) });
      expect(await resultsOf({ canonical })).toMatchObject({ passed: 2, failed: 0 });
      expect(await resultsOf({ canonical, current: true })).toMatchObject({ passed: 1, failed: 1 });
      const bundlesFor = async (client, query) =>
        resourcesIn((await client.get('Measure/$package', { canonical, ...query })).body).filter(
          (it) => it.resourceType === 'Bundle',
        );
      const bundles = await bundlesFor(author, { include: 'tests' });
      expect(bundles.map(({ identifier }) => identifier.value)).toEqual([
        'aged-62',
        'aged-80',
        'limit',
      ]);
      expect(await bundlesFor(author, { include: 'all,tests', offset: 5, count: 1 })).toEqual([
        bundles[1],
      ]);
      expect([
        await bundlesFor(author),
        await bundlesFor(server.anonymous, { include: 'tests' }),
      ]).toEqual([[], []]);
      const pushed = await next({
        ...files,
        [casePath('Proportion', 'aged-62', 'bundle.json')]: bundles[0],
      });
      expect(pushed).toMatchObject({ changeSet: null, cases: { changed: 1, unchanged: 8 } });
      expect(pushed.warnings).toContainEqual({
        file: 'input/tests/measure/Proportion/aged-62',
        reason: 'It replaces a test case that was written or edited on the server.',
      });
    });

    test('an exported package has the cases, and importing it stores no test patient', async () => {
      const file = join(folderWith(), 'measure.tgz');
      await server.command('export', canonical, '--tests', '--out', file);
      const names = Object.keys(await filesIn(readFileSync(file)));
      expect(names.filter((name) => name.startsWith('package/tests/'))).toHaveLength(3);
      const { json } = await server.command('import', file, '--json');
      expect(json).toMatchObject({ created: 0, unchanged: 4, refused: [] });
    });

    test('a caller who sees only releases sees no case', async () => {
      const { anonymous } = server;
      expect((await anonymous.get('/api/tests/results', { canonical })).status).toBe(401);
      const { resolve } = await anonymous.data(
        `{ resolve(canonical: "${canonical}") { testSuite { passed } caseChanges { name } } }`,
      );
      expect(resolve).toEqual({ testSuite: null, caseChanges: [] });
    });

    test('a backup holds the cases, the locks and the results', async () => {
      const file = join(folderWith(), 'backup');
      expect((await server.maintain('backup', '--out', file)).code).toBe(0);
      const restored = await new TestServer({ database }).prepare();
      try {
        expect((await restored.maintain('restore', file)).code).toBe(0);
        expect((await restored.maintain('verify')).code).toBe(0);
        const { admin: other } = await restored.start();
        expect((await other.get('/api/tests/results', { canonical })).body).toEqual(
          await resultsOf({ canonical }),
        );
        expect(await runCountOf(other, { canonical, current: true })).toBe(0);
      } finally {
        await restored.stop();
      }
    });
  });

  test('each bad case is errored with its cause, and the others go on', async () => {
    const { base, files } = testedGuide();
    const expected = reportOf('cohort', [0]);
    const bad = {
      nobody: [bundleOf(expected), /no Patient/],
      twins: [
        bundleOf(patient('a'), patient('b'), expected),
        /2 Patients \(Patient\/a, Patient\/b\)/,
      ],
      torn: ['{"resourceType": "Bundle", "entry": [', /bundle\.json: .*line 1/],
      undated: [
        bundleOf(patient(), { ...stay(1), period: { start: 'yesterday' } }, expected),
        /Encounter\/stay-of-p.*yesterday/,
      ],
    };
    for (const [name, [content]] of Object.entries(bad))
      files[casePath('Cohort', name, 'bundle.json')] = content;
    const { changeSet } = await push(author, files, { base });
    const results = await resultsOf({ changeSet });
    expect(results).toMatchObject({ passed: 9, failed: 0, errored: 4 });
    for (const { name, error } of notPassing(results)) expect(error).toMatch(bad[name][1]);

    await push(
      author,
      { ...files, 'input/vocabulary/Stays.json': undefined },
      { base, external: `${base}/ValueSet/` },
    );
    const status = await statusOf(author, changeSet);
    expect(await resultsOf({ changeSet })).toMatchObject({ passed: 1, failed: 0, errored: 12 });
    expect(testsGateIn(status).message).toContain(
      `The value set "Stays" (${base}/ValueSet/Stays) is not held.`,
    );
  });

  describe('of a lone Library', () => {
    const expecting = (valueInteger) => parameters({ name: 'Sum', valueInteger });
    async function tested(expected) {
      const name = newName();
      const draft = await author.create(
        cqlLibrary(name, ['parameter Start default 1', 'define Sum: Start + 1'], {
          ...SHAREABLE,
          name,
        }),
      );
      const { body } = await author.post('/api/test-cases', {
        url: draft.url,
        name: 'first',
        data: [patient()],
        expected,
      });
      return {
        draft,
        id: body.id,
        digest: body.digest,
        canonical: `${draft.url}|${draft.version}`,
      };
    }

    test('are created, read, edited and removed over REST, with every digit', async () => {
      const { draft, id, digest, canonical } = await tested(expecting(2));
      const weight =
        '{"resourceType":"Observation","id":"o","status":"final","code":{"text":"x"},"valueQuantity":{"value":0.700}}';
      await patch(
        author,
        id,
        `{"description": " <b>Two</b> ", "data": [${JSON.stringify(patient())}, ${weight}]}`,
      );
      const { body, text } = await author.get(`/api/test-cases/${id}`);
      expect([body.description, body.expected, text.includes('0.700')]).toEqual([
        '<b>Two</b>',
        expecting(2),
        true,
      ]);
      expect((await patch(author, id, { expected: null }, { 'if-match': digest })).status).toBe(
        412,
      );
      await patch(author, id, {
        expected: null,
        parameters: parameters({ name: 'Start', valueInteger: 5 }),
      });
      expect((await resultsOf({ canonical })).cases).toMatchObject([
        { outcome: 'unchecked', actual: [{ what: 'Sum', value: 6 }] },
      ]);
      expect((await author.delete(`/api/test-cases/${id}`)).status).toBe(204);
      expect([
        await casesOf(draft.url),
        (await author.get(`/api/test-cases/${id}`)).status,
      ]).toEqual([[], 404]);
      const { gates } = (await server.command('status', canonical, '--json')).json;
      expect(testsGateIn({ gates })).toMatchObject({ met: true, message: 'It has no test cases.' });
    });

    test('bad input is refused with its place, and stores nothing', async () => {
      const { draft } = await tested();
      for (const [fields, status, message] of [
        [{ name: 'first' }, 409, 'has a test case named "first"'],
        [{ name: 'a\nb' }, 400, 'name: A name is one line'],
        [{ url: `${draft.url}|1.0.0` }, 404, 'leave the version out'],
        [{ data: [{ id: 'p' }] }, 400, 'data.0: It must be an object with a resourceType'],
        [{ data: [patient('p', { name: 'Ann' })] }, 400, 'data.0: Patient.name'],
        [
          { expected: reportOf('cohort', [1]) },
          400,
          'expected: For a Library, it must be a Parameters',
        ],
        [{ period: { start: '2026-13-01', end: '2027' } }, 400, 'period.start'],
      ]) {
        const answer = await author.post('/api/test-cases', {
          url: draft.url,
          name: 'second',
          ...fields,
        });
        expect([answer.status, diagnosticsOf(answer)]).toEqual([
          status,
          expect.stringContaining(message),
        ]);
      }
      expect(await casesOf(draft.url)).toHaveLength(1);
    });

    test('whoever accepts results in GraphQL has edited the case, and cannot approve it', async () => {
      const { draft, canonical } = await tested(expecting(3));
      const suiteOf = async () =>
        (
          await author.data(`{ resolve(canonical: "${canonical}") { testSuite { digest failed
          cases { outcome definitions { name value } case { content { expected } } }
          libraries { clauses { line column covered } } } } }`)
        ).resolve.testSuite;
      const accept = (digest) =>
        reviewer.graphql(
          `mutation { acceptTestResults(type: "Library", id: "${draft.id}", digest: "${digest}") }`,
        );
      const before = await suiteOf();
      expect(before).toMatchObject({
        failed: 1,
        cases: [
          {
            definitions: [
              { name: 'Start', value: '1' },
              { name: 'Sum', value: '2' },
            ],
          },
        ],
      });
      expect(before.libraries[0].clauses[0]).toMatchObject({ column: 13, covered: true });
      expect((await accept('another')).errors[0].message).toContain('has changed since you saw');
      expect((await accept(before.digest)).data).toEqual({ acceptTestResults: ['first'] });
      expect((await suiteOf()).cases).toMatchObject([
        { outcome: 'passed', case: { content: { expected: expecting(2) } } },
      ]);
      expect(diagnosticsOf(await reviewer.operate(draft, 'approve'))).toContain(
        'reviewer changed the test case "first"',
      );
    });

    test('are created, edited and removed in GraphQL', async () => {
      const { draft, id } = await tested(expecting(2));
      const { createTestCase } = await author.data(
        'mutation ($url: String!, $input: TestCaseInput!) { createTestCase(url: $url, name: "second", input: $input) { id } }',
        {
          url: draft.url,
          input: { data: JSON.stringify(bundleOf(patient())), description: 'One' },
        },
      );
      await author.data(
        `mutation { editTestCase(id: ${createTestCase.id}, input: {evaluatedAt: "2030-01-01"}) { id } deleteTestCase(id: ${id}) }`,
      );
      expect(
        await author.data(
          `{ testCases(url: "${draft.url}") { name description content { data evaluatedAt } } }`,
        ),
      ).toEqual({
        testCases: [
          {
            name: 'second',
            description: 'One',
            content: { data: [patient()], evaluatedAt: '2030-01-01' },
          },
        ],
      });
    });

    test('a release by an update or in a transaction runs them first, outside the write', async () => {
      const [failing, passing] = [await tested(expecting(3)), await tested(expecting(2))];
      for (const { draft } of [failing, passing]) await reviewer.operate(draft, 'approve');
      expect(diagnosticsOf(await team.edit(failing.draft, { status: 'active' }, admin))).toContain(
        'Sum: expected 3, got 2',
      );
      const entry = [
        {
          request: { method: 'POST', url: 'Basic' },
          resource: { resourceType: 'Basic', code: { text: passing.draft.id } },
        },
        { request: { method: 'POST', url: `Library/${passing.draft.id}/$release` } },
      ];
      expect(
        (await admin.post('', { resourceType: 'Bundle', type: 'transaction', entry })).status,
      ).toBe(200);
      expect((await admin.get('Basic')).body.total).toBe(1);
      expect(await resultsOf({ canonical: passing.canonical })).toMatchObject({
        passed: 1,
        artifacts: [{ locked: true }],
      });
    });
  });
});
