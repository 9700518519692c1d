import { codesIn } from './cql-codes.js';

test('codes are read from declarations and selectors, and not from comments or queries', () => {
  const cql = `library A
code "Dog": 'dog' from "Animals" display 'Dog'
// code "Gone": 'gone' from "Animals"
private code Bat: 'bat' from Common."Animals"
define X: Concept { Code 'pug' from Animals }
define Y: if true then 'a' else 'b' from Z`;
  expect(codesIn(cql)).toEqual([
    { code: 'dog', system: 'Animals', library: undefined, line: 2, column: 13 },
    { code: 'bat', system: 'Animals', library: 'Common', line: 4, column: 19 },
    { code: 'pug', system: 'Animals', library: undefined, line: 5, column: 26 },
  ]);
});
