import { definitionsInText } from './definitions.js';

test('definitions are read in every form, and not from comments or strings', () => {
  const { expressions, functions } = definitionsInText(`
    library A
    parameter "Period" Integer
    // define Commented: 1
    /* define Blocked: 1 */
    define Plain: 'define Quoted: 1'
    define private "With \\"quotes\\"": Tuple { "define": 1 }.define
    define
      \`Ticked\`: 1
    define "function": 1
    define function Count(x Integer): x
    define public fluent function "last one"(x Integer): x`);
  expect([...expressions]).toEqual(['Plain', 'With "quotes"', 'Ticked', 'function']);
  expect([...functions]).toEqual(['Count', 'last one']);
});
