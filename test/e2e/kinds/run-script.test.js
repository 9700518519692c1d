import { existsSync, readFileSync } from 'node:fs';
import { folderWith } from '../../support/command.js';
import { attachment } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';
import { issuesIn, saying } from './issues.js';
import { useMockTarget } from './mock-target.js';
import { actionsIn, assertion, operation, read, resultsIn, script } from './scripts.js';

const PATIENT = {
  resourceType: 'Patient',
  id: 'a',
  active: true,
  birthDate: '2000-01-02',
  name: [{ family: 'Right', given: ['B', 'A', 'C'] }, { family: 'Second' }],
};
const LINKS = ['first', 'last', 'next'].map((relation) => ({
  relation,
  url: 'http://example.org/page',
}));
const RIGHT = { headers: { etag: 'W/"2"' }, body: PATIENT };
const WRONG = {
  status: 500,
  headers: { 'content-type': 'text/plain', warning: 'x' },
  body: { resourceType: 'Person', gender: 'nonsense', name: [{ family: 'Wrong' }] },
};

const HOLD_FOR_THE_RIGHT_ANSWER = [
  { response: 'okay' },
  { responseCode: '200' },
  { responseCode: '200, 204', operator: 'in' },
  { responseCode: '500,503', operator: 'notIn' },
  { responseCode: '500', operator: 'notEquals' },
  { responseCode: '300', operator: 'lessThan' },
  { contentType: 'json' },
  { contentType: 'application/fhir+json' },
  { contentType: 'plain', operator: 'notContains' },
  { headerField: 'ETag', value: 'W/"2"' },
  { headerField: 'ETag', operator: 'notEmpty' },
  { headerField: 'Warning', operator: 'empty' },
  { headerField: 'etag', operator: 'contains', value: '2' },
  { resource: 'Patient' },
  { expression: 'Patient.active' },
  { expression: "name.first().family = 'Right'", operator: 'eval' },
  { expression: 'name.given.count()', operator: 'greaterThan', value: '2' },
  { expression: 'birthDate', operator: 'lessThan', value: '2001' },
  { path: '$.name[0].family', value: 'Right' },
  { path: 'fhir:Patient/fhir:name/fhir:family/@value', value: 'Right' },
  { path: 'Patient/id', value: 'a' },
  { path: 'count(//fhir:given)', value: '3' },
  { compareToSourceId: 'least', compareToSourceExpression: 'name.where(given.exists()).family' },
  { compareToSourceId: 'least', compareToSourcePath: '$.name[1].family', path: '$.name[0].family' },
  { minimumId: 'least' },
  { validateProfileId: 'patient' },
];

describe('running a TestScript', () => {
  const [mock, outsider] = [useMockTarget(), useMockTarget()];
  const flags = [];
  beforeAll(() => void flags.push('--test-target', mock.base));
  const server = useServer({ flags });

  async function run(resource, input = {}, fhir = 'r4') {
    const client = server.admin.on(fhir);
    const { status, body, text } = await client.operate(await client.create(resource), 'run', {
      target: mock.base,
      ...input,
    });
    expect([status, status === 200 ? '' : text]).toEqual([200, '']);
    expect(issuesIn(await client.post('$validate', body))).toEqual([]);
    return body;
  }
  const sent = () => mock.requests.map(({ method, url }) => `${method} ${url}`);

  test('each kind of assertion passes on a right answer, and fails on a wrong one', async () => {
    // The least that is asked for has the same items in another order, and fewer.
    const least = {
      resourceType: 'Patient',
      name: [{ family: 'Second' }, { family: 'Right', given: ['A', 'B'] }],
    };
    const all = () =>
      script(
        HOLD_FOR_THE_RIGHT_ANSWER.map((fields) => [read(), assertion(fields)]),
        {
          fixtures: { least },
          profile: [
            { id: 'patient', reference: 'http://hl7.org/fhir/StructureDefinition/Patient' },
          ],
        },
      );
    for (const [answer, result, score] of [
      [RIGHT, 'pass', 100],
      [WRONG, 'fail', 0],
    ]) {
      mock.answer = () => answer;
      const report = await run(all());
      expect(
        HOLD_FOR_THE_RIGHT_ANSWER.filter(
          (_, index) => resultsIn(report)[index] !== `pass ${result}`,
        ),
      ).toEqual([]);
      expect(report).toMatchObject({ result, score });
    }
  });

  test('navigation links and the request itself can be asserted', async () => {
    mock.answer = ({ url }) => ({
      body: {
        resourceType: 'Bundle',
        type: 'searchset',
        link: url.endsWith('/a') ? LINKS : LINKS.slice(1),
      },
    });
    const checks = [
      { navigationLinks: true },
      { direction: 'request', requestURL: '/Patient/a', operator: 'contains' },
      { requestMethod: 'get' },
      { direction: 'request', headerField: 'Accept', operator: 'contains', value: 'json' },
    ];
    const tests = (first) => checks.map((fields) => [first, assertion(fields)]);
    const report = await run(
      script([...tests(read()), ...tests(read({ params: '/b', method: 'delete', accept: 'xml' }))]),
    );
    expect(resultsIn(report)).toEqual([
      ...Array(4).fill('pass pass'),
      ...Array(4).fill('pass fail'),
    ]);
  });

  test('numbers are equal by value, and text only as text', async () => {
    mock.answer = () => ({
      body: { resourceType: 'Library', version: '1.1', extension: [{ valueDecimal: 1.1 }] },
    });
    const tests = ['extension.value', 'version'].map((expression) => [
      read(),
      assertion({ expression, value: '1.10' }),
    ]);
    expect(resultsIn(await run(script(tests)))).toEqual(['pass pass', 'pass fail']);
  });

  test('minimumId needs an item of its own for each that it lists', async () => {
    mock.answer = () => RIGHT;
    const fixtures = {
      twice: { resourceType: 'Patient', name: [{ family: 'Right' }, { family: 'Right' }] },
    };
    const report = await run(script([[read(), assertion({ minimumId: 'twice' })]], { fixtures }));
    expect(actionsIn(report.test[0])[1]).toEqual({
      result: 'fail',
      message: saying(/Patient\.name\[1\]/),
    });
  });

  test('each operation goes to its url, with fixtures and variables filled in', async () => {
    mock.answer = () => ({
      status: 201,
      headers: { location: `${mock.base}/Patient/new/_history/3` },
    });
    const patch = '[{"op":"remove","path":"/active"}]';
    const fixtures = {
      p: { resourceType: 'Patient', name: [{ text: '${who}' }] },
      patch: { resourceType: 'Binary', ...attachment('application/json-patch+json', patch) },
    };
    const actions = [
      operation('create', { sourceId: 'p', responseId: 'made', contentType: 'xml' }),
      ...['read', 'vread', 'history', 'delete'].map((code) =>
        operation(code, { targetId: 'made' }),
      ),
      operation('update', { targetId: 'made', sourceId: 'p' }),
      operation('patch', { targetId: 'made', sourceId: 'patch' }),
      operation('search', { resource: 'Patient', params: '?identifier=a|${who}' }),
      operation('search', { resource: 'Patient', params: '?name=x', method: 'post' }),
      operation('deleteCondSingle', { resource: 'Patient', params: '?name=x' }),
      operation('transaction', { sourceId: 'p' }),
      operation('capabilities'),
      operation('validate', { resource: 'Patient', sourceId: 'p' }),
      operation('read', { url: '${where}' }),
    ];
    const variable = [
      { name: 'who', defaultValue: 'nobody' },
      { name: 'where', headerField: 'Location', sourceId: 'made' },
    ];
    expect(
      (await run(script([actions], { fixtures, variable }), { variable: 'who=A "B"' })).result,
    ).toBe('pass');
    expect(sent().map((line) => line.replace('/fhir', ''))).toEqual([
      'POST /Patient',
      'GET /Patient/new',
      'GET /Patient/new/_history/3',
      'GET /Patient/new/_history',
      'DELETE /Patient/new',
      'PUT /Patient/new',
      'PATCH /Patient/new',
      'GET /Patient?identifier=a%7CA%20%22B%22',
      'POST /Patient/_search',
      'DELETE /Patient?name=x',
      'POST ',
      'GET /metadata',
      'POST /Patient/$validate',
      'GET /Patient/new/_history/3',
    ]);
    const bodies = mock.requests.map(({ body }) => body);
    expect(bodies[0]).toContain('<text value="A &quot;B&quot;"/>');
    expect([JSON.parse(bodies[5]).id, bodies[6], bodies[8]]).toEqual(['new', patch, 'name=x']);
  });

  test('a failed setup skips the tests, and what was created is deleted all the same', async () => {
    mock.answer = ({ method }) =>
      method === 'POST'
        ? { status: 201, headers: { location: 'Patient/made' } }
        : { status: method === 'GET' ? 404 : 204 };
    const report = await run(
      script([[read()]], {
        fixtures: { p: { resourceType: 'Patient' } },
        automatic: true,
        setup: { action: [read()] },
      }),
    );
    expect([report.result, resultsIn(report)]).toEqual(['fail', ['skip']]);
    expect(sent()).toEqual([
      'POST /fhir/Patient',
      'GET /fhir/Patient/a',
      'DELETE /fhir/Patient/made',
    ]);
  });

  test('a failure stops its test, unless it is only a warning or R5 says to go on', async () => {
    const test = (fields, more = {}) => [
      read(),
      assertion({ response: 'gone', ...fields }),
      assertion({ response: 'okay', ...more }),
    ];
    expect(
      resultsIn(await run(script([test({}), test({ warningOnly: true })]), {}, 'r4b')),
    ).toEqual(['pass fail skip', 'pass warning pass']);
    const inR5 = script(
      [true, false].map((stopTestOnFail) => test({ stopTestOnFail }, { stopTestOnFail })),
    );
    expect(resultsIn(await run(inR5, {}, 'r5'))).toEqual(['pass fail skip', 'pass fail pass']);
  });

  test('what cannot be done is skipped with its reason, and the report does not pass', async () => {
    mock.answer = () => RIGHT;
    const okay = assertion({ response: 'okay' });
    const report = await run(
      script(
        [
          [read(), assertion({ validateProfileId: 'unknown' })],
          [read({ destination: 2 }), okay],
          [read({ params: '/${unset}' }), okay],
          [operation('create', { sourceId: 'lost' }), okay],
        ],
        {
          profile: [{ id: 'unknown', reference: 'http://example.org/no-such-profile' }],
          variable: [{ name: 'unset' }],
          fixture: [
            {
              id: 'lost',
              autocreate: false,
              autodelete: false,
              resource: { reference: 'Patient/lost' },
            },
          ],
        },
      ),
    );
    expect([report.result, resultsIn(report)]).toEqual([
      'pending',
      ['pass skip', 'skip skip', 'skip skip', 'skip skip'],
    ]);
    expect(
      report.test.map((it) => actionsIn(it).find(({ result }) => result === 'skip').message),
    ).toEqual(['no-such-profile', 'destination 2', 'unset', 'Patient/lost'].map(saying));
  });

  test('an expression that cannot be read is an error, and a body that cannot be read fails', async () => {
    mock.answer = ({ url }) => (url.endsWith('/a') ? RIGHT : { body: '<html>' });
    const broken = [{ expression: 'name.(' }, { path: '$[' }, { path: '//[' }].map((fields) => [
      read(),
      assertion(fields),
    ]);
    const report = await run(
      script([
        ...broken,
        [read({ params: '/b' }), assertion({ expression: 'name', operator: 'empty' })],
      ]),
    );
    expect(resultsIn(report)).toEqual(['pass error', 'pass error', 'pass error', 'pass fail']);
  });

  test('only allowed addresses are reached: as the target, by an absolute url, or by a redirect', async () => {
    const stored = await server.admin.create(script([[read()]]));
    for (const target of [
      outsider.base,
      mock.origin,
      `${mock.base}-other`,
      `${mock.base}/../admin`,
    ])
      expect((await server.admin.operate(stored, 'run', { target })).status).toBe(403);
    mock.answer = ({ url }) =>
      url.endsWith('/b')
        ? {}
        : { status: 302, headers: { location: url.endsWith('/a') ? outsider.base : 'b' } };
    const escapes = [
      { url: `${outsider.base}/Patient`, params: undefined },
      { params: '/../../admin' },
      { params: '/..%2F..%2Fadmin' },
      {},
    ];
    const report = await run(
      script([...escapes.map((fields) => [read(fields)]), [read({ params: '/moved' })]]),
    );
    expect(resultsIn(report)).toEqual(['error', 'error', 'error', 'error', 'pass']);
    expect([sent(), outsider.requests]).toEqual([
      ['a', 'moved', 'b'].map((id) => `GET /fhir/Patient/${id}`),
      [],
    ]);
  });

  test('no target is allowed by default', () =>
    withServer({}, async ({ admin }) => {
      const answer = await admin.operate(await admin.create(script([[read()]])), 'run', {
        target: mock.base,
      });
      expect([answer.status, issuesIn(answer)[0].message, mock.requests]).toEqual([
        403,
        saying('--test-target'),
        [],
      ]);
    }));

  test("a run takes an author, and the caller's token is never passed on", async () => {
    const stored = await server.admin.create(script([[read()]]));
    expect(
      (await (await server.user('reader')).operate(stored, 'run', { target: mock.base })).status,
    ).toBe(403);
    await run(script([[read()]]));
    await run(script([[read()]]), { targetToken: 'theirs' });
    await server.command('test', stored.url, '--target', mock.base);
    expect(mock.requests.map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      'Bearer theirs',
      undefined,
    ]);
  });

  test('GraphQL gives each action its result', async () => {
    const { id } = await server.admin.create(
      script([[read(), assertion({ response: 'gone', description: 'It is gone.' })]]),
    );
    const { runTestScript } = await server.admin.data(
      'mutation($id: ID!, $at: String!) { runTestScript(id: $id, targets: [$at]) { result report tests { actions { path description result } } } }',
      { id, at: mock.base },
    );
    expect(runTestScript).toMatchObject({ result: 'fail', report: { resourceType: 'TestReport' } });
    expect(runTestScript.tests[0].actions[1]).toEqual({
      path: 'TestScript.test[0].action[1]',
      description: 'It is gone.',
      result: 'fail',
    });
    expect([
      await server.admin.data('{ testTargets }'),
      await server.anonymous.data('{ testTargets }'),
    ]).toEqual([{ testTargets: [mock.base] }, { testTargets: [] }]);
  });

  test('the command prints progress, writes JUnit XML, and exits 1 on a failure', async () => {
    const fixture = ['data/p.json', '../outside.json'].map((reference, n) => ({
      id: `f${n}`,
      autocreate: false,
      autodelete: false,
      resource: { reference },
    }));
    const tests = [0, 1].map((n) => [
      operation('create', { sourceId: `f${n}` }),
      assertion({ response: 'okay' }),
    ]);
    const folder = folderWith({
      'in/script.json': script(tests, { fixture }),
      'in/data/p.json': PATIENT,
      'outside.json': PATIENT,
    });
    const command = (...more) =>
      server.command('test', `${folder}/in/script.json`, '--target', mock.base, ...more);
    expect(await command('--fixtures', folder)).toMatchObject({
      code: 0,
      stdout: saying(/POST .*gave 200[^]*2 passed/),
    });
    mock.answer = () => WRONG;
    expect((await command('--junit', `${folder}/junit.xml`)).code).toBe(1);
    expect(readFileSync(`${folder}/junit.xml`, 'utf8')).toMatch(
      /tests="2" failures="1" errors="0" skipped="1"[^]*<failure message=".*500[^]*<skipped message=".*outside the script/,
    );
    expect(
      (await server.command('test', `${folder}/in/script.json`, '--junit', `${folder}/none.xml`))
        .code,
    ).toBe(2);
    expect(existsSync(`${folder}/none.xml`)).toBe(false);
  });

  test("the command runs each script in a folder, and shows a refused operation's status", async () => {
    mock.answer = () => ({ ...WRONG, status: 400 });
    const expecting = (responseCode) => script([[read(), assertion({ responseCode })]]);
    const folder = folderWith({
      'a.json': '{"resourceType": "TestScript",',
      'b.json': expecting('200'),
      'deeper/c.json': Buffer.from(`\uFEFF${JSON.stringify(expecting('400'))}`, 'utf16le'),
      'fixture.json': { resourceType: 'Bundle', entry: [{ resource: expecting('500') }] },
      'output/b.json': expecting('200'),
    });
    const command = (...more) => server.command('test', ...more, '--target', mock.base);
    const { code, stdout } = await command(folder, '--junit', `${folder}/junit.txt`);
    expect([code, stdout.split('\n').at(-2)]).toEqual([
      1,
      '3 scripts, of which 2 failed. Their tests: 1 passed, 1 failed, 0 skipped.',
    ]);
    expect(stdout.match(/^ +\w+(?= +GET)/gm)).toEqual(['  400', '  400']);
    expect(
      readFileSync(`${folder}/junit.txt`, 'utf8').match(/<testsuites?\b.*?errors="\d/g),
    ).toEqual([
      '<testsuites tests="3" failures="1" errors="1',
      ...[saying('a.json'), saying('failures="1"'), saying('failures="0"')],
    ]);
    expect((await command(`${folder}/deeper`, '--json')).json.entry).toMatchObject([
      { resource: { resourceType: 'TestReport', result: 'pass' } },
    ]);
    expect(await command(folderWith())).toMatchObject({ code: 1, stderr: saying('no TestScript') });
  });
});
