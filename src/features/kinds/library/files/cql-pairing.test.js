import { cqlFileOf, libraryFor } from './cql-file.js';
import { CqlFiles, pathOfUrl, placeholderIn, withCqlText } from './cql-pairing.js';

const libraryWith = (attachment, fields) => ({
  resourceType: 'Library',
  content: attachment && [attachment],
  ...fields,
});
const cql = (text) => ({ contentType: 'text/cql', data: Buffer.from(text).toString('base64') });

test('a CQL file is known by its library line, however it was saved', () => {
  expect(cqlFileOf('a\\b.cql', '// Hi\r\nlibrary ns."A b" version \'1\'\r\n')).toEqual({
    path: 'a/b.cql',
    text: '// Hi\nlibrary ns."A b" version \'1\'\n',
    name: 'A b',
    version: '1',
  });
  expect(() => cqlFileOf('a.cql', 'define X: 1')).toThrow('no library line');
});

test('a Library is made for a file under a base', () => {
  const file = cqlFileOf('a.cql', 'library "A b"');
  expect(libraryFor(file, 'http://example.org/', 'r4')).toMatchObject({
    id: 'A-b',
    url: 'http://example.org/Library/A%20b',
  });
  expect(() => libraryFor(file, undefined, 'r4')).toThrow('--base');
});

test.each([
  [{ id: 'ig-loader-A.cql' }, 'A.cql'],
  [{ contentType: 'text/cql', url: '../cql/A.cql' }, '../cql/A.cql'],
  [{ contentType: 'text/cql', url: 'https://example.org/A.cql' }, undefined],
  [{ contentType: 'text/cql', url: 'Binary/a' }, undefined],
  [{ id: 'ig-loader-A.cql', ...cql('library A') }, undefined],
  [{ id: 'ig-loader-picture.png' }, undefined],
])('the placeholder in %j is %s', (attachment, expected) => {
  expect(placeholderIn(libraryWith(attachment))).toBe(expected);
});

test.each([
  ['../cql/A%20b.cql', 'guide/cql/A b.cql'],
  ['..\\cql\\A.cql', 'guide/cql/A.cql'],
  ['file:///home/A.cql', '/home/A.cql'],
  ['http://example.org/A.cql', undefined],
])('the url %s leads to %s', (url, expected) => {
  expect(pathOfUrl({ url }, 'guide/library/A.json')).toBe(expected);
});

test('a file is found by id, else by url, else by name, and never for other content', () => {
  const files = new CqlFiles([
    cqlFileOf('cql/one.cql', 'library One'),
    cqlFileOf('cql/two.cql', 'library Two'),
    cqlFileOf('old/two.cql', 'library Old'),
  ]);
  const found = (attachment) =>
    files.filesFor(libraryWith(attachment, { name: 'One' }), 'lib/a.json').map(({ name }) => name);
  expect(found({ id: 'ig-loader-two.cql', url: '../cql/one.cql' })).toEqual(['Two', 'Old']);
  expect(found({ url: '../old/two.cql' })).toEqual(['Old']);
  expect(found(undefined)).toEqual(['One']);
  expect(found({ contentType: 'application/xml', data: 'YQ==' })).toEqual([]);
});

test('a text takes the place of the placeholder, and an equal text changes nothing', () => {
  const held = libraryWith(cql('library A\r\n'));
  expect(withCqlText(held, 'library A\n', 'r4')).toBe(held);
  const placeholder = libraryWith({ id: 'ig-loader-A.cql', title: 'Logic' });
  expect(withCqlText(placeholder, 'library A', 'r4').content).toEqual([
    { title: 'Logic', ...cql('library A'), size: 9, hash: expect.any(String) },
  ]);
});
