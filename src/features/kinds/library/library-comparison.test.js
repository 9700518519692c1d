import { breakingChanges } from '../../comparison/breaking-changes.js';
import { LIBRARY_COMPARISON } from './library-comparison.js';

const library = (text, contentType = 'text/cql') => ({
  resourceType: 'Library',
  content: [{ contentType, data: Buffer.from(text).toString('base64') }],
});

test('a Library offers its public definitions and parameters, and nothing in a comment or a string', () => {
  const cql = [
    'parameter "Period" Integer',
    'define Total: 1',
    'define private Hidden: 2',
    '/*\ndefine Gone: 3\n*/',
    "define fluent function twice(x Integer): '\ndefine Text: 4'",
  ];
  expect(LIBRARY_COMPARISON.offeredBy(library(cql.join('\n')))).toEqual([
    'The parameter "Period"',
    'The definition "Total"',
    'The definition "twice"',
  ]);
});

test('to remove a definition breaks, and to change or add one does not', () => {
  const [older, newer] = [library('define A: 1\ndefine B: 2'), library('define A: 5\ndefine C: 3')];
  expect(breakingChanges(older, newer, [], LIBRARY_COMPARISON)).toEqual([
    'The definition "B" was removed.',
  ]);
});

test('two models are compared by type and element, in both directions', () => {
  const model = (elements) =>
    library(
      `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" name="Ward" version="1" url="http://example.org/ward"><typeInfo xsi:type="ClassInfo" name="Bed">${elements}</typeInfo></modelInfo>`,
      'application/xml',
    );
  const { forward, backward, attachments } = LIBRARY_COMPARISON.compareModels(
    model(''),
    model('<element name="room" elementType="System.String"/>'),
  );
  expect(forward).toMatchObject([{ kind: 'added', element: 'room', after: 'System.String' }]);
  expect(backward()).toMatchObject([{ kind: 'removed', element: 'room' }]);
  expect(attachments.size).toBe(2);
});
