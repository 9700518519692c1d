import { HL7, OWN, warnings, withRules } from '../../validation.fixtures.js';
import {
  bound,
  errorsOf,
  hl7Extension,
  invariant,
  only,
  refersTo,
  resourceProfile,
  slicedBy,
  typed,
  valueSet,
} from './profile-rules.fixtures.js';

const extension = [
  hl7Extension('structuredefinition-compliesWithProfile', { valueCanonical: `${OWN}wider` }),
];
const claimant = (elements) => resourceProfile('p', 'Observation', elements, { extension });
const valueSets = [valueSet('warm', 'red', 'orange'), valueSet('red', 'red')];

const slices = (rules, ...systems) => ({
  identifier: slicedBy('system', rules),
  ...Object.fromEntries(
    systems.flatMap((system, index) => [
      [`identifier:${rules}${index}`, { min: index === 0 ? 1 : 0, max: '1' }],
      [`identifier:${rules}${index}.system`, { patternUri: system }],
    ]),
  ),
});
const withOptionalSlice = (value) => ({
  identifier: slicedBy('system'),
  'identifier:b': {},
  'identifier:b.system': { min: 1, patternUri: 'urn:b' },
  'identifier:b.value': value,
});
const red = { system: `${OWN}colours`, code: 'red' };

test.each(
  [
    [{ note: { min: 1, max: '3' } }, { note: { min: 2, max: '2' } }],
    [{ note: { min: 1 } }, {}, 'requires at least 1 of Observation.note, not 0'],
    [{ note: { max: '3' } }, { note: { min: 1 } }, 'allows at most 3 of Observation.note, not *'],
    [{ status: { min: 1 } }, {}],
    [{ 'note.time': { min: 1 } }, { note: { max: '0' } }],
    [{ 'note.time': { min: 1 } }, {}, 'Observation.note.time'],
    [
      { 'note.time': { min: 1 } },
      { note: { type: [{ code: 'Annotation', profile: [`${OWN}absent`] }] } },
    ],
    [{ 'value[x]': typed('string', 'Quantity') }, { valueString: {} }],
    [
      { 'value[x]': typed('string') },
      { 'value[x]': typed('string', 'boolean') },
      'the type "boolean"',
    ],
    [{ valueString: { min: 1 } }, { 'value[x]': { ...typed('string'), min: 1 } }],
    [{ subject: refersTo(`${HL7}Patient`, `${HL7}Group`) }, { subject: refersTo(`${HL7}Patient`) }],
    [{ subject: refersTo(`${HL7}Patient`) }, {}, 'refer only to Patient'],
    [{ status: { fixedCode: 'final' } }, { status: { patternCode: 'final' } }],
    [{ status: { fixedCode: 'final' } }, { status: { fixedCode: 'amended' } }, 'to match "final"'],
    [
      { code: { patternCodeableConcept: { text: 'A' } } },
      { 'code.text': { min: 1, fixedString: 'A' } },
    ],
    [
      { code: { patternCodeableConcept: { text: 'A' } } },
      { 'code.text': { fixedString: 'A' } },
      'to match',
    ],
    [
      { 'code.text': { min: 1, fixedString: 'A' } },
      { code: { patternCodeableConcept: { text: 'A' } } },
    ],
    [{ 'code.text': { maxLength: 9 } }, { 'code.text': { maxLength: 5 } }],
    [{ 'code.text': { maxLength: 9 } }, {}, 'the maxLength 9'],
    [{ code: bound('warm') }, { code: bound('red') }],
    [{ code: bound('warm') }, { code: { patternCodeableConcept: { coding: [red] } } }],
    [{ code: bound('red') }, { code: bound('warm') }, 'without "orange"'],
    [{ code: bound('warm') }, { code: bound('warm', 'extensible') }, 'as required'],
    [{ code: bound('warm', 'preferred') }, {}],
    [{ code: invariant('w-1', 'text.exists()') }, { code: invariant('p-1', 'text.exists( )') }],
    [{ code: invariant('w-1', 'text.exists()') }, {}, 'the invariant "w-1"'],
    [slices('open', 'urn:a', 'urn:b'), slices('closed', 'urn:a')],
    [
      slices('open', 'urn:a'),
      slices('open', 'urn:b'),
      'at least 1 of Observation.identifier:open0',
    ],
    [slices('open', 'urn:a', 'urn:b'), slices('open', 'urn:a'), 'constrains the slice'],
    [withOptionalSlice({}), slices('open', 'urn:a')],
    [withOptionalSlice({ min: 1 }), slices('open', 'urn:a'), 'constrains the slice'],
    [
      withOptionalSlice({ min: 1 }),
      { identifier: {}, 'identifier.value': { min: 1 }, ...slices('open', 'urn:a') },
    ],
    [slices('closed', 'urn:a'), slices('open', 'urn:a'), 'the rules "closed"'],
    [slices('closed', 'urn:a'), slices('closed', 'urn:a', 'urn:b'), 'no slice like "closed1"'],
  ].map(([wider, own, text]) => [wider, own, text]),
)('%j claimed by %j: %s', async (wider, own, text) => {
  const stored = [resourceProfile('wider', 'Observation', wider), ...valueSets];
  expect(await errorsOf(claimant(own), stored)).toEqual(only(text));
});

test('a profile of another type is not complied with', async () => {
  expect(await errorsOf(claimant({}), [resourceProfile('wider', 'Patient', {})])).toEqual([
    `complies-with: This profile does not comply with ${OWN}wider, which is for Patient.`,
  ]);
});

test('a claim on a profile that is not held is said to be unchecked', async () => {
  expect(warnings(await withRules(claimant({})))).toEqual(['complies-with StructureDefinition']);
});
