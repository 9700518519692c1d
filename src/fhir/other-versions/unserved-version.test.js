import { FHIR_RELEASES } from '../release.js';
import { parseXml } from '../xml/parse.js';
import { outlineOfJson } from './outline.js';
import { R6_SIGNS } from './r6-signs.js';
import { unservedVersionOf } from './unserved-version.js';
import { fits, vocabularyOf } from './vocabulary.js';

const versionIn = ([finding]) => /looks like FHIR (\w+)/.exec(finding?.message)?.[1];
const versionOf = (resource) => versionIn(unservedVersionOf(outlineOfJson(resource)));

const evidence = (variableRole) => ({
  resourceType: 'Evidence',
  variableDefinition: [{ variableRole }],
});
const stu3Form = {
  resourceType: 'Questionnaire',
  item: [{ type: 'group', item: [{ type: 'choice', option: [{ valueString: 'Tea' }] }] }],
};

test.each([
  ['R6', evidence('population')],
  ['R6', { resourceType: 'DeviceAlert' }],
  ['R6', { resourceType: 'Bundle', entry: [{ resource: evidence('outcome') }] }],
  ['R6', { resourceType: 'StructureDefinition', fhirVersion: '6.0.0-ballot3', novelty: true }],
  ['STU3', stu3Form],
  ['STU3', { resourceType: 'ProcedureRequest', status: 'active' }],
  ['STU3', { resourceType: 'Measure', library: [{ reference: 'Library/a' }] }],
  ['STU3', { resourceType: 'Library', contained: [stu3Form] }],
])('%s is told by %j', (version, resource) => {
  expect(versionOf(resource)).toBe(version);
});

test.each([
  ['a misspelt element', { resourceType: 'Library', titel: 'Fluids' }],
  ['a misspelt type', { resourceType: 'Libary' }],
  ['a value of the wrong JSON type', { resourceType: 'Library', status: 5 }],
  ['a text in place of an object', { resourceType: 'Library', type: 'logic-library' }],
  ['one of STU3’s elements among R4’s', { ...stu3Form, derivedFrom: ['http://example.org/a'] }],
  ['R5', evidence({ text: 'population' })],
  ['names that every object has', { resourceType: 'constructor', toString: { valueOf: 1 } }],
  ['a resource where none belongs', { resourceType: 'Bundle', entry: [{ resource: { id: 'a' } }] }],
])('%s is no other version', (_, resource) => {
  expect(versionOf(resource)).toBeUndefined();
});

test.each([
  ['R6', '<Evidence xmlns="http://hl7.org/fhir"><recorder><name value="A"/></recorder></Evidence>'],
  [
    'STU3',
    '<Measure xmlns="http://hl7.org/fhir"><library><display value="A"/></library></Measure>',
  ],
  [undefined, '<Measure xmlns="http://hl7.org/fhir"><libary value="A"/></Measure>'],
])('XML that is refused is told to be %s', (version, xml) => {
  expect.assertions(1);
  try {
    parseXml(xml, 'r4', { maxDepth: 10 });
  } catch ({ findings }) {
    expect(versionIn(findings)).toBe(version);
  }
});

test('no sign of R6 is in a version that is served', () => {
  const known = [...R6_SIGNS].filter((sign) => {
    const [resourceType, ...names] = sign.replace('=', '').split('.');
    const members = names.reduceRight(
      (it, name) => ({ [name]: it }),
      sign.endsWith('=') ? 'a' : {},
    );
    const outline = outlineOfJson({ resourceType, ...members });
    return FHIR_RELEASES.some((fhir) => fits(outline, vocabularyOf(fhir)));
  });
  expect(known).toEqual([]);
});
