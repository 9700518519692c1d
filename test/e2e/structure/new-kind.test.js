import { execFile } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folderWith, inProject } from '../../support/command.js';
import { inInputs } from '../../support/inputs.js';
import { useServer } from '../../support/server.js';

const project = folderWith();
const runInProject = (...args) => promisify(execFile)(process.execPath, args, { cwd: project });

// A copy of the project gets one folder and one line, and is built as any checkout is.
beforeAll(async () => {
  for (const name of ['src', 'migrations', 'scripts', 'package.json', 'tsconfig.json'])
    cpSync(inProject(name), join(project, name), { recursive: true });
  mkdirSync(join(project, 'dist'));
  for (const name of ['node_modules', 'dist/definitions', 'dist/types'])
    symlinkSync(inProject(name), join(project, name), 'junction');

  cpSync(inInputs('toy-kind', 'features'), join(project, 'src', 'features'), { recursive: true });
  appendFileSync(
    join(project, 'src', 'server', 'features.ts'),
    "export { questionnaire } from '../features/kinds/questionnaire/index.js';\n",
  );

  await runInProject('scripts/build.js', 'server', 'bundle');
});

const server = useServer({ project });
const url = 'http://example.org/Questionnaire/drinks';
const questionnaire = { resourceType: 'Questionnaire', url, version: '1.0.0', status: 'draft' };
const item = [
  { linkId: 'water', type: 'integer', required: true },
  { linkId: 'tea', type: 'integer' },
];

beforeAll(() => server.admin.create({ ...questionnaire, item }));

test('its operation is served over REST, on its type alone', async () => {
  const count = (type) => server.anonymous.get(`/fhir/r4/${type}/$count-items`, { canonical: url });
  expect((await count('Questionnaire')).body.parameter).toEqual([
    { name: 'total', valueInteger: 2 },
    { name: 'required', valueString: 'water' },
  ]);
  expect((await count('Library')).text).toContain('does not apply to a Library');
});

test('its operation is in the CapabilityStatement, with a definition, and in OpenAPI', async () => {
  const { body } = await server.anonymous.get('/fhir/r4/metadata');
  const isIt = ({ name }) => name === 'count-items';
  const offering = body.rest[0].resource.filter(({ operation }) => operation?.some(isIt));
  expect(offering.map(({ type }) => type)).toEqual(['Questionnaire']);
  const definition = await server.anonymous.get(
    new URL(offering[0].operation.find(isIt).definition).pathname,
  );
  expect(definition.body).toMatchObject({ code: 'count-items', resource: ['Questionnaire'] });
  expect((await server.anonymous.get('/docs/openapi.json')).text).toContain('$count-items');
});

test("it has a GraphQL type, with its own field and HL7's elements", async () => {
  const fields = '... on Questionnaire { countItems { total requiredIds } item { linkId } }';
  expect(
    await server.anonymous.data(`{ resolve(canonical: "${url}") { __typename ${fields} } }`),
  ).toEqual({
    resolve: {
      __typename: 'Questionnaire',
      countItems: { total: 2, requiredIds: ['water'] },
      item: [{ linkId: 'water' }, { linkId: 'tea' }],
    },
  });
});

test('its hook takes part in a write', async () => {
  const { status, text } = await server.admin.post('/fhir/r4/Questionnaire', {
    ...questionnaire,
    version: '2.0.0',
  });
  expect([status, text]).toEqual([422, expect.stringContaining('needs an item')]);
});

test('it passes the type check', async () => {
  const checked = runInProject('node_modules/typescript/bin/tsc', '--noEmit');
  expect(await checked.catch(({ code, stdout }) => ({ code, stdout }))).toEqual({
    stdout: '',
    stderr: '',
  });
});
