import { builtFolderOf, isInBuiltFolder } from './file-kinds.js';

test.each([
  ['guide/bundles/a.json', true],
  ['guide\\output\\a.json', true],
  ['temp/input/a.json', true],
  ['input/template/a.json', false],
  ['guide/outputs/a.json', false],
  ['output', false],
])('whether %s is in a built folder: %s', (path, expected) => {
  expect(isInBuiltFolder(path)).toBe(expected);
});

test('a copy is counted under the built folder nearest to it', () => {
  expect(builtFolderOf('/temp/guide/output/package.tgz/package/a.json')).toBe('/temp/guide/output');
});
