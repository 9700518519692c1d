import { join } from 'node:path';
import { packageWith } from '../../support/archives.js';
import { folderWith } from '../../support/command.js';
import { attachment, library, newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { modelXml } from '../kinds/cql.js';

const HL7 = 'http://hl7.org/fhir/StructureDefinition';
const server = useServer();

const errorsIn = ({ status, body }) => [
  status,
  ...body.issue
    .filter(({ severity }) => severity === 'error')
    .map(({ details, expression }) => `${details.coding?.[0].code} ${expression}`),
];

test('$validate answers 200, valid or not, for a body, Parameters, XML or a stored artifact', async () => {
  const validate = (body, headers) => server.anonymous.post('Library/$validate', body, headers);
  expect(errorsIn(await validate(library()))).toEqual([200]);
  expect(errorsIn(await validate(library({ status: 'gone' })))).toEqual([
    200,
    'binding Library.status',
  ]);
  const parameter = [
    { name: 'resource', resource: library({ publisher: undefined }) },
    { name: 'profile', valueUri: `${HL7}/shareablelibrary` },
  ];
  expect(errorsIn(await validate({ resourceType: 'Parameters', parameter }))).toEqual([
    200,
    'cardinality Library.publisher',
  ]);
  expect(
    errorsIn(
      await validate('<Library xmlns="http://hl7.org/fhir"><titel value="x"/></Library>', {
        'content-type': 'application/xml',
      }),
    ),
  ).toEqual([200, 'unknown-element Library.titel']);
  const { id } = await server.admin.create(library({ description: undefined }));
  expect(
    errorsIn(
      await server.anonymous.get(`Library/${id}/$validate`, { profile: `${HL7}/shareablelibrary` }),
    ),
  ).toEqual([200, 'cardinality Library.description']);
});

test('a stored profile with only a differential finds errors, which refuse no draft and show in GraphQL', async () => {
  const url = newUrl('StructureDefinition');
  const constraint = [
    {
      key: 'own-1',
      severity: 'error',
      human: 'A title is short.',
      expression: 'title.length() < 5',
    },
  ];
  await server.admin.create({
    resourceType: 'StructureDefinition',
    url,
    name: 'Own',
    status: 'draft',
    kind: 'resource',
    abstract: false,
    type: 'Library',
    baseDefinition: `${HL7}/Library`,
    derivation: 'constraint',
    differential: {
      element: [
        { id: 'Library', path: 'Library', constraint },
        { id: 'Library.purpose', path: 'Library.purpose', min: 1 },
      ],
    },
  });
  const { id } = await server.admin.create(library({ meta: { profile: [url] } }));
  const { artifact } = await server.anonymous.data(
    `{ artifact(type: "Library", id: "${id}") { findings { severity rule path } } }`,
  );
  expect(artifact.findings).toEqual(
    expect.arrayContaining([
      { severity: 'error', rule: 'own-1', path: 'Library' },
      { severity: 'error', rule: 'cardinality', path: 'Library.purpose' },
    ]),
  );
});

test("an extension that breaks its definition is an error, which like a profile's refuses no draft", async () => {
  const flawed = library({ extension: [{ url: `${HL7}/artifact-name`, valueBoolean: true }] });
  expect(errorsIn(await server.anonymous.post('$validate', flawed))).toEqual([
    200,
    expect.stringContaining('Library.extension[0]'),
  ]);
  expect((await server.admin.post('Library', flawed)).status).toBe(201);
});

test('a ModelInfo document must parse, and its XML and JSON must agree', async () => {
  const type = {
    coding: [
      { system: 'http://terminology.hl7.org/CodeSystem/library-type', code: 'model-definition' },
    ],
  };
  const xml = attachment(
    'application/xml',
    '<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" name="M" version="1"/>',
  );
  const json = (version) =>
    attachment('application/json', JSON.stringify({ modelInfo: { name: 'M', version } }));
  const own = async (...content) =>
    errorsIn(await server.anonymous.post('$validate', library({ type, content }))).filter((error) =>
      /^modelinfo/.test(error),
    );
  expect(await own(xml, json('1'))).toEqual([]);
  expect(await own(xml, json('2'))).toEqual(['modelinfo-agreement Library.content[1]']);
  expect(await own(attachment('application/xml', '<modelInfo'))).toEqual([
    'modelinfo-document Library.content[0].data',
  ]);
});

test('a write, $validate and an import say when a resource looks like R6', async () => {
  const r6 = { resourceType: 'Evidence', variableDefinition: [{ variableRole: 'population' }] };
  for (const path of ['Evidence', '$validate', '$import?name=evidence.json']) {
    expect((await server.admin.post(path, r6)).text).toContain('This looks like FHIR R6');
  }
});

test('canonry validate prints findings, exits 1 on an error, and stores nothing', async () => {
  const good = library();
  const folder = folderWith({
    'good.json': `\uFEFF${JSON.stringify(good)}`,
    'bad.json': library({ date: 'May' }),
    'broken.json': '{"resourceType":',
    'package.json': {},
  });
  const all = await server.command('validate', folder);
  expect([all.code, all.stdout]).toEqual([
    1,
    expect.stringMatching(
      /bad\.json\n {2}error {2}Library\.date: .*\[primitive\][^]*line 1, column 17[^]*3 checked, 2 with errors/,
    ),
  ]);
  const one = await server.command(
    'validate',
    '--json',
    '--profile',
    `${HL7}/shareablelibrary`,
    join(folder, 'good.json'),
  );
  expect([one.code, one.json.valid, (await server.admin.resolve(good.url)).status]).toEqual([
    0,
    true,
    404,
  ]);
});

test('canonry validate reads all that import reads', async () => {
  const bad = library({ date: 'May' });
  const folder = folderWith({
    'bare.cql': 'library Bare\ndefine X: 1',
    'empty.ndjson': '',
    'list.json': [library(), bad],
    'model.xml': modelXml('Tiny', '1.0'),
    'packed.tgz': await packageWith({ name: 'example.checked' }, bad),
    'paired.json': library({ name: 'Paired', content: [{ id: 'ig-loader-paired.cql' }] }),
    'paired.cql': 'library Paired\ndefine X: Missing',
    'parameters.json': { resourceType: 'Parameters', parameter: [{ name: 'a', valueString: 'b' }] },
  });
  const { code, json } = await server.command('validate', '--json', folder);
  const errors = json.files.map(({ file, findings }) => [
    file.slice(folder.length + 1),
    ...findings.filter(({ severity }) => severity === 'error').map(({ message }) => message),
  ]);
  expect([code, json.ignored, errors]).toEqual([
    1,
    [],
    [
      ['bare.cql'],
      ['empty.ndjson', 'The file is empty.'],
      ['list.json', expect.stringMatching(/"May".*\(item 2 of the file\)/)],
      ['model.xml'],
      ['packed.tgz/package/0.json', expect.stringContaining('"May"')],
      ['paired.json', expect.stringMatching(/^CQL line 2.*Missing/)],
      ['parameters.json'],
    ],
  ]);
});
