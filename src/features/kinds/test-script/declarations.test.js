import { example, exampleNames, RELEASES } from '../../../core/validation/validation.fixtures.js';
import { undeclaredIn } from './declarations.js';

const script = (action, fields) => ({
  resourceType: 'TestScript',
  fixture: [{ id: 'patient' }],
  profile: [{ id: 'shape', reference: 'http://example.org/shape' }],
  variable: [{ name: 'family', sourceId: 'created' }],
  setup: { action: [{ operation: { sourceId: 'patient', responseId: 'created' } }] },
  test: [{ action: [action] }],
  ...fields,
});

const foundIn = (resource, fhir = 'r4') =>
  undeclaredIn(resource, fhir).map(
    ({ severity, path, message }) => `${severity} ${path}: ${message}`,
  );

test('what is declared, kept or built in may be used', () => {
  const operation = { targetId: 'created', params: '?family=${family}&x=${UUID}', destination: 1 };
  const assert = { minimumId: 'patient', validateProfileId: 'shape', value: '${family}' };
  expect(foundIn(script({ operation, assert }))).toEqual([]);
});

test.each([
  [
    'operation',
    'sourceId',
    'patent',
    'fixture, request or response with the id "patent". Did you mean "patient"?',
  ],
  ['operation', 'url', '/${given}', 'variable named "given".'],
  ['operation', 'destination', 2, 'destination with the index "2".'],
  ['assert', 'compareToSourceId', 'other', 'fixture, request or response with the id "other".'],
  ['assert', 'validateProfileId', 'other', 'profile with the id "other".'],
])('an undeclared %s.%s is an error at its place', (part, name, value, lack) => {
  expect(foundIn(script({ [part]: { [name]: value } }))).toEqual([
    `error TestScript.test[0].action[0].${part}.${name}: The script has no ${lack}`,
  ]);
});

test("a teardown, a header and a variable's source are looked at too", () => {
  const operation = { requestHeader: [{ field: 'If-Match', value: '${etag}' }] };
  const fields = {
    variable: [{ name: 'v', sourceId: 'none' }],
    teardown: { action: [{ operation }] },
  };
  expect(undeclaredIn(script({}, fields), 'r4').map(({ path }) => path)).toEqual([
    'TestScript.variable[0].sourceId',
    'TestScript.teardown.action[0].operation.requestHeader[0].value',
  ]);
});

test('a variable that other runners provide is only a warning', () => {
  expect(foundIn(script({ operation: { params: '${C6}' } }))).toEqual([
    expect.stringMatching(/^warning /),
  ]);
});

test.each(RELEASES)("HL7's examples of %s declare all that they use", (fhir) => {
  const names = exampleNames(fhir, 'TestScript');
  expect(names.length).toBeGreaterThan(4);
  expect(names.flatMap((name) => foundIn(example(fhir, name), fhir))).toEqual([]);
});
