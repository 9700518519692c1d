import fc from 'fast-check';
import { example, HL7, OWN, warnings, withRules } from '../../validation.fixtures.js';
import {
  bound,
  errorsOf,
  extensionDefinition,
  hl7Extension,
  invariant,
  only,
  refersTo,
  resourceProfile,
  slicedBy,
  typed,
  valueSet,
} from './profile-rules.fixtures.js';

const observation = (elements, rest) => resourceProfile('p', 'Observation', elements, rest);
const withProfile = (code, url) => ({ type: [{ code, profile: [url] }] });

const stored = [
  valueSet('warm', 'red', 'orange'),
  valueSet('red', 'red'),
  valueSet('all', 'red', 'orange', 'blue'),
  { resourceType: 'CodeSystem', url: `${OWN}colours`, content: 'not-present' },
  resourceProfile('adult', 'Patient', {}),
  resourceProfile('senior', 'Patient', {}, { baseDefinition: `${OWN}adult` }),
  resourceProfile('child', 'Patient', {}),
  extensionDefinition('note', { 'value[x]': typed('string') }),
  extensionDefinition('negated', { '': { isModifier: true } }),
];

describe.each(['r4', 'r5'])('a profile on a type of %s', (fhir) => {
  test.each(
    [
      [{ 'code.coding.system': { min: 1 } }],
      [
        { 'code.codings': {} },
        'differential-path: Observation.code.codings does not exist: CodeableConcept has no element "codings". Did you mean "coding"?',
      ],
      [{ 'valueQuantity.unit': { min: 1 } }],
      [{ valueColour: {} }, 'no element "valueColour"'],
      [{ 'value[x]': typed('Quantity'), 'value[x].unit': {} }],
      [{ 'value[x]': typed('Quantity'), 'value[x].coding': {} }, 'no element "coding"'],
      [{ 'value[x].unit': {} }, 'is inside a choice of several types'],
      [{ 'value[x].extension': { max: '0' } }],
      [{ 'value[x]:valueQuantity.unit': {} }],
      [
        {
          'extension:a': withProfile('Extension', `${OWN}absent`),
          'extension:a.value[x].unit': {},
        },
      ],
      [{ 'identifier:a': slicedBy('system'), 'identifier:b': {} }],
      [{ 'component.referenceRange.low': {} }],
      [{ 'status.extension': {}, 'status.value': {} }],
      [{ contained: typed('Patient'), 'contained.gender': {} }],
      [{ subject: {}, status: {} }, 'Observation.status must come before Observation.subject'],
      [{ 'code.text': {}, code: {} }, 'Observation.code must come before'],
      [{ status: { min: 0 } }, 'differential-cardinality: Observation.status has the minimum 0'],
      [{ subject: { max: '*' } }, 'has the maximum *, but its base allows at most 1'],
      [{ code: { max: '0' } }, 'cannot be met'],
      [
        { 'value[x]': typed('Address') },
        'differential-type: Observation.value[x] has the type "Address"',
      ],
      [{ id: typed('string'), component: typed('BackboneElement') }],
      [{ subject: refersTo(`${OWN}adult`, `${OWN}absent`) }],
      [{ encounter: refersTo(`${OWN}adult`) }, 'but its base allows only Encounter'],
      [{ focus: refersTo(`${HL7}Address`) }, 'not for a resource'],
      [{ valueQuantity: withProfile('Quantity', `${HL7}SimpleQuantity`) }],
      [{ code: withProfile('CodeableConcept', `${HL7}SimpleQuantity`) }, 'is for Quantity'],
      [{ 'modifierExtension:a': withProfile('Extension', `${OWN}negated`) }],
      [
        { 'extension:a': withProfile('Extension', `${OWN}negated`) },
        'belongs in modifierExtension',
      ],
      [
        {
          'extension:a': withProfile('Extension', `${OWN}note`),
          'extension:a.value[x]': typed('date'),
        },
        'allows only string',
      ],
      [{ status: bound('warm', 'extensible') }, 'differential-binding: Observation.status weakens'],
      [{ status: bound('red') }, 'a value set with "red"'],
      [{ code: bound('warm') }],
      [{ issued: bound('warm') }, 'instant holds no code'],
      [{ code: bound('colours') }, 'which is a CodeSystem'],
      [{ status: { fixedCode: 'final' } }],
      [{ status: { fixedCode: 'done' } }, 'requires the code "done"'],
      [{ code: typed(`${OWN}Concept`) }, 'allows only CodeableConcept'],
      [
        {
          'code.text': {
            _fixedString: { extension: [hl7Extension('humanname-own-name', { valueString: 'a' })] },
          },
        },
      ],
      [
        { status: { fixedString: 'final' } },
        'differential-value: Observation.status has a fixedString',
      ],
      [{ code: { patternCoding: { code: 'a' } } }, 'its type is CodeableConcept'],
      [{ code: { maxLength: 3 } }, 'no meaning for CodeableConcept'],
      [{ issued: { minValueInteger: 3 } }, 'minValueInteger'],
      [{ issued: { minValueQuantity: { value: 3 } } }],
      [{ valueInteger: { minValueInteger: 3, maxValueInteger: 2 } }, 'above its maxValue'],
      [
        { status: { isModifier: false } },
        'differential-flag: Observation.status has isModifier false',
      ],
      [{ status: { isSummary: false } }, 'isSummary'],
      [{ issued: { meaningWhenMissing: 'Today' } }, 'meaningWhenMissing'],
      [{ category: slicedBy('coding.code'), 'category:a': { min: 1 } }],
      [{ 'category:a': {} }, 'differential-slicing: Observation.category:a is a slice'],
      [{ code: slicedBy('coding') }, 'neither repeats'],
      [{ category: slicedBy('system') }, 'no element "system"'],
      [{ category: slicedBy('coding.(') }, 'not valid FHIRPath'],
      [
        {
          category: { ...slicedBy('text'), max: '1' },
          'category:a': { min: 1 },
          'category:b': { min: 1 },
        },
        'require 2 items',
      ],
      [
        { category: slicedBy('$this', 'open', 'position'), 'category:a': {}, 'category:b': {} },
        'by position',
      ],
      [
        {
          '': invariant(
            'p-1',
            "code.coding.where(system = 'a').exists() or (value as Quantity).unit.exists()",
          ),
        },
      ],
      [
        {
          '': invariant(
            'p-1',
            'text.div.exists() and contained.gender.empty() and subject.resolve().name.exists()',
          ),
        },
      ],
      [
        { '': invariant('p-1', "code.coding.where(sytem = 'a').exists()") },
        'names "sytem", which is no element of Coding',
      ],
      [{ '': invariant('p-1', 'code.exist()') }, 'calls "exist"'],
      [
        { '': invariant('p-1', 'code and') },
        'profile-invariant: Observation has an invariant "p-1" that is not valid FHIRPath',
      ],
      [{ '': invariant('obs-6', 'code.exists()') }, 'its base has another with that key'],
      [{ code: invariant('p-1', 'text.exists()'), method: invariant('p-1', 'text.exists()') }],
      [
        { code: invariant('p-1', 'text.exists()'), method: invariant('p-1', 'text.empty()') },
        'an earlier element',
      ],
    ].map(([elements, text]) => [elements, text]),
  )('%j: %s', async (elements, text) => {
    expect(await errorsOf(observation(elements), stored, fhir)).toEqual(only(text));
  });

  test.each(['bp', 'shareablelibrary', 'Patient', 'Definition'])(
    "HL7's %s has no error in its elements",
    async (name) => {
      const { snapshot, differential, ...definition } = example(
        fhir,
        `StructureDefinition-${name}`,
      );
      expect(await errorsOf({ ...definition, snapshot, differential }, [], fhir)).toEqual([]);
      expect(await errorsOf({ ...definition, snapshot }, [], fhir)).toEqual([]);
    },
  );
});

describe('a profile on a profile', () => {
  const base = resourceProfile('base', 'Observation', {
    identifier: slicedBy('system', 'closed'),
    'identifier:lab': { max: '2' },
    'identifier:lab.system': { fixedUri: 'urn:lab' },
    category: { min: 1, patternCodeableConcept: { text: 'Lab' } },
    code: bound('warm'),
    'code.text': { maxLength: 10 },
    subject: { ...refersTo(`${OWN}adult`), mustSupport: true },
    'value[x]': typed('Quantity', 'string'),
  });

  test.each(
    [
      [{ 'identifier:lab': { max: '1' }, 'identifier:lab.system': { fixedUri: 'urn:lab' } }],
      [{ 'identifier:lab': { max: '3' } }, 'at most 2'],
      [{ 'identifier:lab.system': { fixedUri: 'urn:other' } }, 'conflicts with "urn:lab"'],
      [{ 'identifier:other': {} }, 'is closed'],
      [{ 'identifier:lab': { sliceIsConstraining: false } }, 'has a slice of that name'],
      [{ identifier: slicedBy('system') }, 'does not keep the rules "closed"'],
      [{ identifier: slicedBy('value', 'closed') }, 'does not keep the discriminator'],
      [{ category: { min: 0 } }, 'at least 1'],
      [{ category: { patternCodeableConcept: { coding: [{ code: 'a' }] } } }],
      [{ category: { patternCodeableConcept: { text: 'Other' } } }, 'conflicts'],
      [{ 'category.text': { fixedString: 'Other' } }, 'conflicts with "Lab"'],
      [{ code: bound('red') }],
      [{ code: bound('absent') }],
      [{ code: bound('all') }, 'a value set with "blue"'],
      [{ 'code.text': { maxLength: 5 } }],
      [{ 'code.text': { maxLength: 20 } }, 'loosens the maxLength 10'],
      [{ subject: refersTo(`${OWN}senior`) }],
      [{ subject: refersTo(`${OWN}child`) }, 'allows only'],
      [{ subject: refersTo(`${HL7}Patient`) }, 'may refer to Patient'],
      [{ subject: { mustSupport: false } }, 'mustSupport'],
      [{ valueString: {} }],
      [{ valueBoolean: {} }, 'only Quantity or string'],
    ].map(([elements, text]) => [elements, text]),
  )('%j: %s', async (elements, text) => {
    const derived = observation(elements, { baseDefinition: base.url });
    expect(await errorsOf(derived, [base, ...stored])).toEqual(only(text));
  });

  test('a base that is not held is a warning, and nothing is guessed of it', async () => {
    const derived = observation({ 'category:a': {} }, { baseDefinition: base.url });
    const findings = await withRules(derived);
    expect(findings).toHaveLength(1);
    expect(warnings(findings)).toEqual(['profile-incomplete StructureDefinition.baseDefinition']);
  });

  test('damage gives findings, never an exception', async () => {
    const claim = hl7Extension('structuredefinition-compliesWithProfile', {
      valueCanonical: base.url,
    });
    const key = fc.constantFrom(
      'id',
      'path',
      'sliceName',
      'min',
      'max',
      'type',
      'slicing',
      'binding',
      'constraint',
      'fixedCode',
      'extension',
    );
    const odd = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('', '__proto__', 'Observation.constructor', 'a.b:c/d', [
        { code: 'constructor' },
      ]),
    );
    await fc.assert(
      fc.asyncProperty(fc.nat(7), key, odd, async (index, name, value) => {
        const damaged = JSON.parse(JSON.stringify(base));
        damaged.differential.element[index][name] = value;
        const derived = { url: `${OWN}p`, baseDefinition: base.url, extension: [claim] };
        await withRules({ ...damaged, ...derived }, { stored: [base] });
        await withRules({ ...base, ...derived }, { stored: [damaged] });
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

test.each([
  [{ baseDefinition: `${HL7}Patient` }, 'profile-base: A profile keeps the type of its base'],
  [{ kind: 'complex-type' }, 'The kind is "complex-type"'],
  [{ derivation: 'specialization' }, 'A specialization defines a new type'],
  [{ derivation: undefined }, 'needs a derivation'],
  [{ baseDefinition: `${OWN}p` }, 'its own base'],
  [{ version: '2', baseDefinition: `${OWN}p|1` }, undefined],
])('a profile with %j: %s', async (rest, text) => {
  expect(await errorsOf(observation({}, rest))).toEqual(only(text));
});

test('an id that does not follow from the path is a warning', async () => {
  const findings = await withRules(observation({ code: { id: 'Observation.kode' } }));
  expect(warnings(findings)).toEqual([
    'differential-path StructureDefinition.differential.element[0]',
  ]);
});

test('a logical model, and a profile on it, may have any elements', async () => {
  const logical = { kind: 'logical', type: `${OWN}Visit` };
  const model = resourceProfile(
    'Visit',
    'Visit',
    {
      when: { ...typed('date'), min: 1, max: '1' },
      room: { ...typed(`${OWN}Room`), ...bound('warm'), ...invariant('v-1', 'floor > 0') },
    },
    { ...logical, derivation: 'specialization', baseDefinition: `${HL7}Element` },
  );
  const narrowing = (elements) =>
    resourceProfile('p', 'Visit', elements, { ...logical, baseDefinition: model.url });
  expect(await errorsOf(model)).toEqual([]);
  const misspelt = { element: [{ path: 'Visit.when', ...typed('Date') }] };
  expect(await errorsOf({ ...model, differential: misspelt })).toEqual(only('the type "Date"'));
  expect(await errorsOf(narrowing({ 'room.floor': { min: 1 } }), [model])).toEqual([]);
  expect(await errorsOf(narrowing({ when: { min: 0 } }), [model])).toEqual(only('at least 1'));
});

test.each([
  ['#Trip.leg', undefined],
  ['#Trip.legs', 'reuses "Trip.legs", but there is no such element'],
  [`${OWN}Tour#Tour.leg`, undefined],
])('an element of a logical model that reuses %s: %s', async (contentReference, text) => {
  const model = resourceProfile(
    'Trip',
    'Trip',
    { leg: typed('BackboneElement'), 'leg.detour': { contentReference } },
    { kind: 'logical', derivation: 'specialization', baseDefinition: `${HL7}Element` },
  );
  expect(await errorsOf(model)).toEqual(only(text));
});

test("a part that an extension forbids is only a warning if the extension is HL7's", async () => {
  const withPart = (url) =>
    observation({
      'extension:a': withProfile('Extension', url),
      'extension:a.extension:b': { max: '1' },
    });
  const simple = extensionDefinition('simple', { extension: { max: '0' } });
  expect(await errorsOf(withPart(simple.url), [simple])).toEqual(only('allows at most 0'));
  const findings = await withRules(withPart(`${HL7}artifact-relatedArtifact`));
  expect(findings).toMatchObject([{ severity: 'warning', rule: 'differential-cardinality' }]);
});

describe('obligation profiles', () => {
  const flag = { extension: [hl7Extension('obligation-profile-flag', { valueBoolean: true })] };

  test.each([
    [{ subject: { mustSupport: true, min: 1 } }, undefined],
    [
      { status: { fixedCode: 'final' } },
      'obligation-profile: Observation.status has a "fixedCode"',
    ],
    [{ 'extension:a': {} }, 'a new slice'],
    [{ code: bound('warm') }, 'a value set of its own'],
  ])('one with %j: %s', async (elements, text) => {
    expect(await errorsOf(observation(elements, flag))).toEqual(only(text));
  });

  test.each([
    [flag, undefined],
    [{}, 'is no obligation profile'],
    [{ ...flag, baseDefinition: `${HL7}vitalsigns` }, 'has another base'],
  ])('inheriting from one with %j: %s', async (rest, text) => {
    const other = resourceProfile('duties', 'Observation', {}, rest);
    const extension = [hl7Extension('inherit-obligations', { valueCanonical: other.url })];
    expect(await errorsOf(observation({}, { extension }), [other])).toEqual(only(text));
  });
});
