import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { emptyReport } from '../../../../fhir/files/import-report.js';
import { ExactNumber } from '../../../../fhir/json.js';
import { Settings } from '../../../../settings.js';
import { FileReader, SourceFormats } from '../../../packaging/index.js';
import { GuideKinds } from '../../guide-kinds.js';
import { GuideReader } from '../guide-reader.js';
import { LocalGuide } from '../local-guide.js';

const BASE = 'http://example.org/g';
const settings = Object.assign(new Settings(), { maxBodyMb: 1 });
const reader = new GuideReader(
  new FileReader(new SourceFormats(), settings),
  new GuideKinds(),
  settings,
);

const ARTIFACTS = {
  'input/Measure-on-file.json': { resourceType: 'Measure', id: 'm', name: 'Screening' },
  'input/l.json': { resourceType: 'Library', id: 'l', name: 'Screening' },
};
const patient = { resourceType: 'Patient', id: 'p' };
const report = { resourceType: 'MeasureReport', group: [{ population: [{ count: 1 }] }] };
const bundle = (...all) => ({
  resourceType: 'Bundle',
  type: 'collection',
  entry: all.map((resource) => ({ resource })),
});

const bytesOf = (content) =>
  Buffer.from(
    typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
  );

async function readFrom(incoming) {
  const notes = emptyReport();
  const guide = await reader.read(incoming, { base: BASE }, notes);
  expect(notes.refused).toEqual([]);
  const listed = guide.cases.map(({ url, name }) => `${url.slice(BASE.length + 1)} ${name}`);
  return { ...notes, ...guide, listed };
}

const readAll = (files) =>
  readFrom(Object.entries(files).map(([name, content]) => ({ name, content: [bytesOf(content)] })));

const read = (tests) =>
  readAll({
    ...ARTIFACTS,
    ...Object.fromEntries(Object.entries(tests).map(([path, it]) => [`input/tests/${path}`, it])),
  });

test('the folder says whose case it is, or else the expectation does', async () => {
  const { listed, cases, items, warnings, ignored } = await read({
    'measure/Screening/by-name/deep/er/p.json': patient,
    'measure/m/by-id/p.json': patient,
    'measure/on-file/by-file/p.json': patient,
    'library/Screening/template/p.json': patient,
    'Screening/reported/b.json': bundle(patient, report),
    'Screening/broken/MeasureReport-1.json': '{',
    'Screening/valued/v.json': { resourceType: 'Parameters' },
    'Screening/open/p.json': patient,
    'Screening/open/README.md': '# A case',
    'Screening/open/qrda.xml': '<ClinicalDocument xmlns="urn:hl7-org:v3"/>',
    'results/Screening/run/p.json': patient,
  });
  expect(listed).toEqual([
    ...['open', 'template', 'valued'].map((name) => `Library/l ${name}`),
    ...['broken', 'by-file', 'by-id', 'by-name', 'reported'].map((name) => `Measure/m ${name}`),
  ]);
  expect(cases[0]).toMatchObject({ file: 'input/tests/Screening/open' });
  expect(cases[0].content).toEqual({ data: [patient] });
  expect([items.length, warnings, ignored]).toEqual([2, [], []]);
});

test('a plain folder has its cases in tests/', async () => {
  const files = { 'l.json': ARTIFACTS['input/l.json'], 'tests/l/a/p.json': patient };
  expect((await readAll(files)).listed).toEqual(['Library/l a']);
});

test('a folder that is named after nothing is one warning', async () => {
  const { listed, warnings } = await read({
    'Screenign/a/p.json': patient,
    'Screenign/b/p.json': patient,
    'measure/l/a/p.json': patient,
  });
  expect(listed).toEqual([]);
  expect(warnings).toEqual([
    { file: 'input/tests/Screenign/', reason: expect.stringMatching(/Did you mean "Screening"\?/) },
    { file: 'input/tests/measure/l/', reason: expect.stringMatching(/belong in library\/l\//) },
  ]);
});

test('a Bundle is a case by itself only where no case has a folder', async () => {
  const { listed, ignored } = await read({
    'measure/m/a/p.json': patient,
    'measure/m/loose.json': bundle(patient),
    'library/l/single.json': bundle(patient),
    'library/l/stray.json': patient,
  });
  expect(listed).toEqual(['Library/l single', 'Measure/m a']);
  expect(ignored.map(({ file }) => file)).toEqual([
    'input/tests/measure/m/loose.json, and 1 more file',
  ]);
});

test('two cases of one name are both kept', async () => {
  const { listed, warnings } = await read({ 'l/a/p.json': patient, 'library/l/a/p.json': patient });
  expect(listed).toEqual(['Library/l a', 'Library/l a-2']);
  expect(warnings).toMatchObject([{ file: 'input/tests/library/l/a' }]);
});

test('a case has the same content however it is saved', async () => {
  const intake = '{"resourceType":"Observation","id":"o","valueQuantity":{"value":1.50}}';
  const person = JSON.stringify(patient);
  const { cases } = await read({
    'l/files/a.json': patient,
    'l/files/b.json': `\uFEFF${intake}\r\n`,
    'l/lines/all.ndjson': `${intake}\r\n${person}\r\n`,
    'l/utf-16/b.json': Buffer.from(
      `\uFEFF{"resourceType":"Bundle","entry":[{"resource":${person}},{"resource":${intake}}]}`,
      'utf16le',
    ),
    'l/xml/a.xml': '<Patient xmlns="http://hl7.org/fhir"><id value="p"/></Patient>',
    'l/xml/b.xml':
      '<Observation xmlns="http://hl7.org/fhir"><id value="o"/><valueQuantity><value value="1.50"/></valueQuantity></Observation>',
  });
  const valueQuantity = { value: new ExactNumber('1.50') };
  const data = [{ resourceType: 'Observation', id: 'o', valueQuantity }, patient];
  expect(cases.map(({ content }) => content)).toEqual(Array(4).fill({ data }));
});

test.each([
  ['bad JSON', 'x.json', '{\n"resourceType" 1}', /line 2/i],
  ['nothing', 'x.json', '', /is empty/],
  ['no resource', 'x.json', { id: 'p' }, /needs a resourceType/],
  ['XML with no namespace', 'x.xml', '<Patient/>', /needs xmlns/],
  ['a bad line', 'x.ndjson', '\n[1]', /line 2/],
  ['an unknown type', 'x.json', { resourceType: 'Patiant' }, /not a resource type/],
  ['the wrong shape', 'x.json', bundle({ ...patient, name: 'A' }), /entry\[0\]\.resource\.name/],
  ['too much', 'x.json', ' '.repeat(settings.maxBodyBytes + 1), /--max-body-mb/],
])('a file with %s is a fault of its case alone', async (_, file, content, cause) => {
  const merelyInvalid = { resourceType: 'Encounter', id: 'e', colour: 'red' };
  const { cases } = await read({ [`l/a/sub/${file}`]: content, 'l/b/e.json': merelyInvalid });
  expect(cases.map((it) => it.content)).toEqual([
    { data: [], faults: [expect.stringMatching(cause)] },
    { data: [merelyInvalid] },
  ]);
  expect(cases[0].content.faults[0].split(': ')[0]).toBe(`sub/${file}`);
});

describe('on disk', () => {
  let folder;
  const inTests = (path) => join(folder, 'input/tests', path);
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'canonry-cases-'));
    const tests = ['l/a/p.json', 'l/loose.json', 'results/l/a/p.json'];
    for (const [path, content] of [
      ...Object.entries(ARTIFACTS).map(([name, it]) => [join(folder, name), it]),
      ...tests.map((name) => [inTests(name), patient]),
    ]) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytesOf(content));
    }
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  test('loose files are not sent, and cases may share files through links', async () => {
    symlinkSync(inTests('l/a'), inTests('l/b'));
    symlinkSync(inTests('l'), inTests('l/a/circle'));
    const local = await LocalGuide.at(folder);
    expect(local.files.map(({ name }) => name).slice(2)).toEqual([
      'input/tests/l/a/p.json',
      'input/tests/l/b/p.json',
    ]);
    expect(local.notes.ignored).toMatchObject([{ file: 'input/tests/l/loose.json' }]);
    expect((await readFrom(local.opened())).listed).toEqual(['Library/l a', 'Library/l b']);
  });

  test('a link that leads out of the folder is refused', async () => {
    symlinkSync(__filename, inTests('l/a/out.json'));
    symlinkSync(__dirname, inTests('l/out'));
    const { refused } = (await LocalGuide.at(folder)).notes;
    expect(refused.map(({ file }) => file)).toEqual([
      'input/tests/l/a/out.json',
      'input/tests/l/out',
    ]);
  });
});
