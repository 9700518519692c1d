import { FileReader } from '../../../packaging/files/file-reader.js';
import { FileSetReader } from '../../../packaging/files/file-set-reader.js';
import { SourceFormats } from '../../../packaging/files/source-formats.js';
import { SourcePairings } from '../../../packaging/files/source-pairings.js';
import { missingCqlOf, registerLibraryFiles, withCqlOf } from './library-files.js';

const SETTINGS = { maxBodyBytes: 100_000, maxDepth: 20 };
const ELM = { contentType: 'application/elm+json', data: 'e30=' };
const LOADER = { id: 'ig-loader-A.cql' };

const text = (version, comment = '') => `library A version '${version}' // ${comment}`;
const cql = (source) => ({ contentType: 'text/cql', data: Buffer.from(source).toString('base64') });
const library = (version, ...content) => ({ resourceType: 'Library', name: 'A', version, content });
const cqlOf = ({ content: [{ data = '' }] }) => Buffer.from(data, 'base64').toString();

async function read(entries) {
  const [formats, pairings] = [new SourceFormats(), new SourcePairings()];
  registerLibraryFiles(formats, pairings, SETTINGS.maxDepth);
  const reader = new FileSetReader(new FileReader(formats, SETTINGS), pairings, SETTINGS);
  const files = entries.map(([name, it]) => ({
    name,
    content: [Buffer.from(typeof it === 'string' ? it : JSON.stringify(it))],
  }));
  const found = {};
  for await (const { at, ...rest } of reader.read(files, { fhir: 'r4', base: 'http://a.example' }))
    found[at.file] = rest;
  return found;
}

/** The CQL of each Library that comes of the files, which must not depend on their order. */
async function cqlByFile(files) {
  const [forwards, backwards] = await Promise.all(
    [Object.entries(files), Object.entries(files).reverse()].map(async (entries) =>
      Object.fromEntries(
        Object.entries(await read(entries)).map(([file, { resource, refused }]) => [
          file,
          resource ? cqlOf(resource) : (refused ?? 'passed over'),
        ]),
      ),
    ),
  );
  expect(backwards).toEqual(forwards);
  return forwards;
}

test.each([
  [
    'a placeholder takes its file, whatever its version',
    { 'a.json': library('2', LOADER), 'A.cql': text(1) },
    { 'a.json': text(1) },
  ],
  [
    'a Library on a line takes its file',
    { 'a.ndjson': library('1', LOADER), 'A.cql': text(1) },
    { 'a.ndjson': text(1) },
  ],
  [
    'a file of another version is another Library',
    { 'a.json': library('1', cql(text(1))), 'A.cql': text(2) },
    { 'a.json': text(1), 'A.cql': text(2) },
  ],
  [
    'a draft takes the file of its coming version',
    { 'a.json': library('2-draft', cql('library A')), 'A.cql': text(2) },
    { 'a.json': text(2) },
  ],
  [
    "one version's file does not replace the CQL of another",
    {
      '1.json': library('1', cql('library A // old')),
      '2.json': library('2', cql('library A // new')),
      'A.cql': 'library A // new',
    },
    { '1.json': 'library A // old', '2.json': 'library A // new' },
  ],
  [
    'of two guides, each takes its own',
    {
      'x/lib/a.json': library('1', LOADER),
      'x/cql/A.cql': text(1, 'x'),
      'y/lib/a.json': library('1', LOADER),
      'y/cql/A.cql': text(1, 'y'),
    },
    { 'x/lib/a.json': text(1, 'x'), 'y/lib/a.json': text(1, 'y') },
  ],
  [
    'a source takes the source file, even if it holds the built one',
    {
      'input/a.json': library('1', cql(text(1, 'old'))),
      'input/A.cql': text(1, 'new'),
      'bundles/A.cql': text(1, 'old'),
    },
    { 'input/a.json': text(1, 'new'), 'bundles/A.cql': 'passed over' },
  ],
  [
    'a built file does not replace what a source holds',
    { 'input/a.json': library('1', cql(text(1))), 'output/A.cql': text(1, 'built') },
    { 'input/a.json': text(1), 'output/A.cql': 'passed over' },
  ],
  [
    'a Library that is only built takes its source file',
    { 'output/a.json': library('1', cql(text(1))), 'input/A.cql': text(1) },
    { 'output/a.json': text(1) },
  ],
  [
    'a file that cannot be read is refused by itself',
    { 'a.json': library('1', LOADER), 'A.cql': ' ' },
    { 'a.json': '', 'A.cql': 'The file is empty.' },
  ],
])('%s', async (_, files, expected) => {
  expect(await cqlByFile(files)).toEqual(expected);
});

test('a Library that holds the text of its file is left as it is', async () => {
  const given = library('7', cql(`${text(1)}\r\n`), ELM);
  const found = await read(Object.entries({ 'a.json': given, 'A.cql': text(1) }));
  expect(found).toMatchObject({ 'a.json': { notes: [] } });
  expect(Object.values(found).map(({ resource }) => resource)).toEqual([given]);
});

test('ELM goes with the CQL that a file replaces, and a note says so', async () => {
  const files = { 'a.json': library('1', cql(text(1)), ELM), 'A.cql': text(1, 'new') };
  const { resource, notes } = (await read(Object.entries(files)))['a.json'];
  expect(resource.content).toMatchObject([cql(text(1, 'new'))]);
  expect(notes).toEqual([expect.stringMatching(/A\.cql replaces.*ELM/)]);
});

test('of two files that fit equally, neither is taken, and both are named', async () => {
  const files = { 'a.json': library('1', LOADER), 'x/A.cql': text(1), 'y/A.cql': text(1, 'y') };
  expect((await read(Object.entries(files)))['a.json']).toMatchObject({
    resource: files['a.json'],
    notes: [expect.stringContaining('x/A.cql or y/A.cql')],
  });
});

test.each([
  [LOADER, true],
  [{ contentType: 'text/cql', url: '../cql/A.cql' }, true],
  [{ contentType: 'text/cql', url: 'A.cql' }, false],
  [cql(text(1)), undefined],
])('whether %j blocks a release: %s', (attachment, expected) => {
  expect(missingCqlOf(library('1', attachment))?.blocksRelease).toBe(expected);
});

test('new CQL leaves a draft its ELM with a note, but no release', () => {
  const updated = (status) =>
    withCqlOf({ ...library('1', cql(text(1)), ELM), status }, library('1', cql('library A')), 'r4');
  expect(updated('draft')).toMatchObject({
    resource: { content: [cql('library A'), ELM] },
    notes: [expect.stringContaining('still of its old CQL')],
  });
  expect(updated('active').resource.content).toMatchObject([cql('library A')]);
});
