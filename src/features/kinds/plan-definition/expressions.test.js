import { missingLibrary, namesIn, undefinedNames } from './expressions.js';

const LOGIC = {
  library: 'Logic',
  expressions: new Set(['Is due', 'Summary']),
  functions: new Set(),
  others: new Set(['Limit', 'Common']),
};
const NAME = 'text/cql-identifier';

const plan = (language, expression, fields) => ({
  resourceType: 'PlanDefinition',
  action: [{ action: [{ condition: [{ expression: { language, expression, ...fields } }] }] }],
});
const findingsOf = (resource) => undefinedNames(namesIn(resource, 'r4'), [LOGIC]);

test('a name that the Library lacks is an error at its place, with a suggestion', () => {
  expect(findingsOf(plan('text/cql', '"Is dua"'))).toMatchObject([
    {
      severity: 'error',
      path: 'PlanDefinition.action[0].action[0].condition[0].expression.expression',
      message: '"Is dua" is no definition of the Library Logic. Did you mean "Is due"?',
    },
  ]);
});

test.each([
  [NAME, 'Is due', 0],
  [NAME, 'Logic."Is due"', 0],
  [NAME, 'Limit', 0],
  [NAME, 'Common.Anything', 0],
  [NAME, 'Due and late', 1],
  ['text/cql', 'Missing', 1],
  ['text/cql', "'A text'", 0],
  ['text/cql', 'Patient.name', 0],
  ['text/cql', 'Due and late', 0],
  ['text/cql-expression', 'Missing', 0],
  ['text/fhirpath', 'Missing', 0],
])('in %s, %s gives %i errors', (language, expression, count) => {
  expect(findingsOf(plan(language, expression))).toHaveLength(count);
});

test('an expression with a Library of its own, or in a contained resource, is left alone', () => {
  expect(findingsOf(plan(NAME, 'Missing', { reference: 'http://example.org/Other' }))).toEqual([]);
  expect(
    findingsOf({ resourceType: 'PlanDefinition', contained: [plan(NAME, 'Missing')] }),
  ).toEqual([]);
});

test('a plan that names a definition needs a Library', () => {
  const pathsOf = (resource) =>
    missingLibrary(resource, namesIn(resource, 'r4')).map(({ path }) => path);
  expect(pathsOf(plan(NAME, 'Is due'))).toEqual(['PlanDefinition.library']);
  expect(pathsOf(plan('text/cql', 'Patient'))).toEqual([]);
});
