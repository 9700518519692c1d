import { emptyReport } from '../../../fhir/files/import-report.js';
import { Settings } from '../../../settings.js';
import { assembleLibraries, isLibrarySource } from '../../kinds/library/files/guide-libraries.js';
import { libraryFromModelInfo } from '../../kinds/library/models/model-info-file.js';
import { FileReader, SourceFormats } from '../../packaging/index.js';
import { GuideKinds } from '../guide-kinds.js';
import { GuideReader } from './guide-reader.js';

const BASE = 'http://example.org/g';
const [settings, formats, kinds] = [new Settings(), new SourceFormats(), new GuideKinds()];
formats.register((file) => libraryFromModelInfo(file, 64));
kinds.register('Library', {
  reads: isLibrarySource,
  assemble: (...all) => assembleLibraries(...all, 64),
});
const reader = new GuideReader(new FileReader(formats, settings), kinds, settings);

const definition = {
  resourceType: 'ImplementationGuide',
  id: 'g',
  url: `${BASE}/ImplementationGuide/g`,
  version: '1.0.0',
  publisher: 'Ward',
  fhirVersion: ['4.0.1'],
};
const GUIDE = { 'ig.ini': '[IG]\nig = input/g.json', 'input/g.json': definition };
const CQL = "library A version '2.0.0'\ndefine One: 1\n";
const libraryA = (fields) => ({ resourceType: 'Library', id: 'A', ...fields });
const embedded = (cql) => ({ contentType: 'text/cql', data: Buffer.from(cql).toString('base64') });
const valueSet = (fields) => ({
  resourceType: 'ValueSet',
  id: 'v',
  url: 'http://terms.example/v',
  version: '1',
  ...fields,
});

async function read(files, options = {}) {
  const report = emptyReport();
  const incoming = Object.entries(files).map(([name, content]) => ({
    name,
    content: [
      Buffer.isBuffer(content)
        ? content
        : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)),
    ],
  }));
  const guide = await reader.read(incoming, options, report);
  return {
    ...report,
    guide,
    references: guide?.items.map(({ reference }) => reference),
    first: guide?.items[0],
  };
}

const textOf = ({ resource }) => Buffer.from(resource.content[0].data, 'base64').toString();

describe('a Library and its CQL file are one artifact', () => {
  test.each([
    ['content.id', { name: 'A', content: [{ id: 'ig-loader-file.cql' }] }],
    ['a relative content.url', { content: [{ contentType: 'text/cql', url: '../cql/file.cql' }] }],
    ['a web address', { content: [{ ...embedded('library Other'), url: `${BASE}/file.cql` }] }],
    ['name', { name: 'A', version: '1.0.0', content: [embedded("library A version '1.0.0'")] }],
    ['name, with no content', { name: 'A' }],
  ])('by %s', async (_, fields) => {
    const { references, first } = await read({
      ...GUIDE,
      'input/resources/a.json': libraryA(fields),
      'input/cql/file.cql': CQL,
    });
    expect(references).toEqual(['Library/A', 'ImplementationGuide/g']);
    expect(first).toMatchObject({
      ownership: 'own',
      isOutdated: true,
      resource: {
        url: `${BASE}/Library/A`,
        name: 'A',
        version: '2.0.0',
        publisher: 'Ward',
        experimental: false,
      },
    });
    expect(textOf(first)).toBe(CQL);
  });

  test('embedded CQL that differs only in how it was saved is left as it is', async () => {
    const content = [embedded(CQL)];
    const utf16 = Buffer.from(`\uFEFF${CQL.replaceAll('\n', '\r\n')}`, 'utf16le');
    const { first } = await read({
      ...GUIDE,
      'input/a.json': libraryA({ name: 'A', content }),
      'input/cql/A.cql': utf16,
    });
    expect([first.isOutdated, first.resource.content]).toEqual([false, content]);
  });

  test("someone else's Library of another version keeps its CQL, and the file gets a Library", async () => {
    const theirs = libraryA({
      url: 'http://other.example/Library/A',
      name: 'A',
      version: '1.0.0',
      content: [embedded("library A version '1.0.0'")],
    });
    const { guide } = await read({ ...GUIDE, 'input/a.json': theirs, 'input/cql/A.cql': CQL });
    expect(guide.items.slice(0, 2)).toMatchObject([
      {
        ownership: 'own',
        reference: 'Library/A',
        resource: { version: '2.0.0', description: 'The CQL library A.' },
      },
      {
        ownership: 'vendored',
        reference: 'Library/A-2',
        resource: { content: theirs.content },
        filled: [],
      },
    ]);
  });

  test('the nearest cql-options.json is written into the Library', async () => {
    const { first } = await read({
      ...GUIDE,
      'input/cql/more/A.cql': CQL,
      'input/cql/cql-options.json': { options: [], signatureLevel: 'All' },
    });
    expect(first.resource.contained[0].parameter).toContainEqual({
      name: 'signatureLevel',
      valueString: 'All',
    });
  });

  test('a ModelInfo that a Library loads is no Library of its own', async () => {
    const model =
      '<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" name="Ward" url="http://example.org/ward"/>';
    const { references, first } = await read({
      ...GUIDE,
      'input/a.json': libraryA({ content: [{ id: 'ig-loader-ward.xml' }] }),
      'input/cql/ward.xml': model,
    });
    expect([references, textOf(first)]).toEqual([['Library/A', 'ImplementationGuide/g'], model]);
  });
});

test('only sources are read, and built copies are passed over in one line', async () => {
  const elsewhere = [
    'output/v.json',
    'bundles/a/v.json',
    'input/archived/v.json',
    'input/tests/results/v.json',
    'input/images/v.json',
    'docs/v.json',
    'input/.v.json',
  ];
  const { references, ignored } = await read({
    ...GUIDE,
    ...Object.fromEntries(elsewhere.map((path) => [path, valueSet({ name: 'Copy' })])),
    'fsh-generated/resources/v.json': valueSet(),
  });
  expect(references).toEqual(['ValueSet/v', 'ImplementationGuide/g']);
  expect(ignored).toEqual([
    { file: 'bundles/, input/archived/, output/', reason: expect.any(String) },
  ]);
});

test('a Bundle of artifacts is opened, one of patients is an example, and a copy counts once', async () => {
  const bundleOf = (id, resource) => ({
    resourceType: 'Bundle',
    id,
    type: 'collection',
    entry: [{ resource }],
  });
  const { guide, warnings } = await read({
    ...GUIDE,
    'input/a.json': bundleOf('a', valueSet({ meta: { versionId: '3' } })),
    'input/b.json': bundleOf('b', { resourceType: 'Patient' }),
    'input/v.json': valueSet(),
  });
  expect(guide.items.map(({ file, ownership }) => `${file} ${ownership}`)).toEqual([
    'input/b.json example',
    'input/v.json vendored',
    'input/g.json own',
  ]);
  expect(warnings).toContainEqual({
    file: 'input/a.json',
    reason: expect.stringContaining('a copy of input/v.json'),
  });
});

test('the guide lists what was read, and is its own under any base', async () => {
  const resource = ['ValueSet/gone', 'ValueSet/v'].map((reference) => ({
    reference: { reference },
    name: 'Said',
  }));
  const parameter = [
    { code: 'copyrightyear', value: '2026' },
    { code: 'path-resource', value: 'input' },
  ];
  const files = {
    ...GUIDE,
    'input/g.json': { ...definition, definition: { resource, parameter } },
    'input/v.json': valueSet(),
    'input/A.cql': CQL,
  };
  const { guide } = await read(files, { base: 'http://example.org/other/' });
  expect([guide.key, guide.definition.ownership, guide.items[0].resource.url]).toEqual([
    definition.url,
    'own',
    'http://example.org/other/Library/A',
  ]);
  expect(guide.definition.resource.definition).toMatchObject({
    resource: [{ reference: { reference: 'Library/A' } }, resource[1]],
    parameter: [parameter[1]],
    extension: [{ extension: [{ valueCode: 'copyrightyear' }, { valueString: '2026' }] }],
  });
});

test('if nothing is under the base, the warning says which base to give', async () => {
  const { warnings } = await read({
    ...GUIDE,
    'input/a.json': libraryA({ url: 'https://tool.example/Library/A' }),
  });
  expect(warnings).toEqual([
    { file: 'input/g.json', reason: expect.stringContaining('--base https://tool.example') },
  ]);
});

test.each([
  [
    'Windows paths, other case, a comment and a byte order mark',
    '\uFEFF# Guide\r\n[ig]\r\nIG=input\\g.json\r\n',
  ],
  ['quotes and "./"', '[IG]\nig = "./input/g.json" \n'],
])('ig.ini may have %s', async (_, ini) => {
  expect((await read({ ...GUIDE, 'ig.ini': ini })).guide.base).toBe(BASE);
});

test('sushi-config.yaml alone describes a guide, and its versions stay text', async () => {
  const config = `id: example.g\ncanonical: ${BASE}/\nversion: 1.10\nfhirVersion: 5.0.0\npublisher:\n  name: Ward\ndependencies:\n  a.b: 2.0\n  c.d:\n    version: current\n`;
  const { guide } = await read({ 'sushi-config.yaml': config, 'input/cql/A.cql': CQL });
  expect(guide).toMatchObject({
    ...{
      base: BASE,
      fhir: 'r5',
      definition: { resource: { version: '1.10', packageId: 'example.g', publisher: 'Ward' } },
    },
    dependencies: [
      { name: 'a.b', version: '2.0' },
      { name: 'c.d', version: 'current' },
    ],
  });
});

test.each([
  ['no guide', { 'a.json': valueSet() }, '.', '--base'],
  ['an ig.ini without ig', { 'ig.ini': 'ig' }, 'ig.ini', 'Under a line [IG]'],
  [
    'an ig.ini that names no file',
    { 'ig.ini': '[IG]\nig = input/g.xml' },
    'ig.ini',
    'not in the folder',
  ],
  [
    'an ig.ini that leads out',
    { 'ig.ini': '[IG]\nig = ../g.xml' },
    'ig.ini',
    'leads out of the folder',
  ],
  [
    'an ig.ini that names another resource',
    { ...GUIDE, 'input/g.json': valueSet() },
    'input/g.json',
    'is no ImplementationGuide',
  ],
  [
    'a broken ImplementationGuide',
    { ...GUIDE, 'input/g.json': '{"resourceType": ' },
    'input/g.json',
    'line 1',
  ],
  [
    'a guide for STU3',
    { ...GUIDE, 'input/g.json': { ...definition, fhirVersion: ['3.0.2'] } },
    'input/g.json',
    'The guide is for FHIR "3.0.2"',
  ],
  [
    'broken YAML',
    { 'sushi-config.yaml': 'id: a\nname: [b\nc: d' },
    'sushi-config.yaml',
    'at line 3',
  ],
  [
    'YAML without a canonical',
    { 'sushi-config.yaml': 'id: a' },
    'sushi-config.yaml',
    'no canonical',
  ],
  [
    'FSH without its output',
    { 'sushi-config.yaml': `canonical: ${BASE}`, 'input/fsh/a.fsh': '' },
    'input/fsh/a.fsh',
    'Run "sushi ."',
  ],
  [
    'two CQL files of one name',
    { ...GUIDE, 'input/a.cql': CQL, 'input/b.cql': CQL },
    'input/b.cql',
    'input/a.cql is the library A too',
  ],
  [
    'CQL without a name',
    { ...GUIDE, 'input/a.cql': 'define One: 1' },
    'input/a.cql',
    'no library line',
  ],
  [
    'a placeholder without its file',
    { ...GUIDE, 'input/a.json': libraryA({ content: [{ id: 'ig-loader-A.cql' }] }) },
    'input/a.json',
    'not among the sources',
  ],
  ...['../../A.cql', '..%2F..%2FA.cql', '/etc/A.cql', 'file:///A.cql', 'C:\\A.cql'].map((url) => [
    `the content.url ${url}`,
    { ...GUIDE, 'input/a.json': libraryA({ content: [{ url }] }), 'input/A.cql': CQL },
    'input/a.json',
    'leads out of the folder',
  ]),
  [
    'two contents of one canonical',
    { ...GUIDE, 'input/a.json': valueSet(), 'input/b.json': valueSet({ name: 'B' }) },
    'input/b.json',
    'with other content',
  ],
  [
    'an unknown element',
    { ...GUIDE, 'input/a.json': valueSet({ colour: 'red' }) },
    'input/a.json',
    'colour',
  ],
  [
    'bad compiler options',
    { ...GUIDE, 'input/cql-options.json': { signatureLevel: 'Most' } },
    'input/cql-options.json',
    'Most',
  ],
  [
    'a file name that leads out',
    { ...GUIDE, '../a.json': valueSet() },
    '../a.json',
    "in the guide's folder",
  ],
])('%s is refused, with the file and what to do', async (_, files, file, words) => {
  const { guide, refused } = await read(files);
  expect([guide, refused]).toEqual([undefined, [{ file, reason: expect.stringContaining(words) }]]);
});
