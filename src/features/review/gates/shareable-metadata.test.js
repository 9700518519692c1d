import { crmiShareableFlaws } from './shareable-metadata.js';

const TITLE = 'http://hl7.org/fhir/StructureDefinition/artifact-title';

const lackOf = (fhir, type, fields) =>
  crmiShareableFlaws(
    { fhir, type, id: 'a', url: 'urn:a', version: '1', name: null },
    { resourceType: type, ...fields },
  )
    .map(({ cause }) => /^Some have (.*), which/.exec(cause)[1])
    .join();

test('a type with no shareable profile in the FHIR core is held to that of CRMI', () => {
  expect(lackOf('r4', 'Questionnaire', {})).toBe('no title and no experimental and no description');
  expect(lackOf('r4', 'Questionnaire', { title: 'A', experimental: false, description: 'B' })).toBe(
    '',
  );
  expect([
    lackOf('r4', 'Library', {}),
    lackOf('r5', 'ConceptMap', {}),
    lackOf('r4', 'Evidence', {}),
  ]).toEqual(['', '', '']);
  expect(lackOf('r4', 'ConceptMap', { title: 'A', experimental: true })).toBe('no description');
});

test('an extension stands in for an element that the FHIR version lacks', () => {
  const fields = { experimental: false, description: 'B' };
  expect(lackOf('r4', 'SearchParameter', fields)).toBe(`no title (the extension ${TITLE})`);
  expect(lackOf('r4', 'SearchParameter', { ...fields, extension: [{ url: TITLE }] })).toBe('');
  expect(lackOf('r5', 'SearchParameter', fields)).toBe('no title');
});
