import {
  ANIMALS,
  animals,
  filtering,
  listing,
  valueSet,
} from '../../../terminology/terminology.fixtures.js';
import {
  errors,
  HL7,
  library,
  notes,
  profile,
  warnings,
  withRules,
} from '../../validation.fixtures.js';

const THO = 'http://terminology.hl7.org/CodeSystem/';
const STANDARD = 'http://hl7.org/fhir/concept-properties#';
const pets = valueSet('pets', { include: [filtering('concept is-a dog')] });
const supplement = {
  resourceType: 'CodeSystem',
  url: 'urn:more',
  content: 'supplement',
  supplements: ANIMALS,
};
const homes = {
  resourceType: 'CodeSystem',
  url: 'urn:homes',
  content: 'complete',
  concept: [{ code: 'kennel' }],
};
const stored = [animals(), pets, supplement, homes];

/** Errors and warnings, as `severity rule`. */
const verdicts = async (resource, options) =>
  (await withRules(resource, { stored, ...options }))
    .filter(({ severity }) => severity !== 'information')
    .map(({ severity, rule }) => `${severity} ${rule}`)
    .join(', ');

describe('a Coding', () => {
  const about = (coding, fields) =>
    library({ topic: [{ coding: [{ system: ANIMALS, ...coding }] }], ...fields });

  test.each([
    [{ code: 'dog', display: 'dog.' }, ''],
    [{ code: 'dog', display: 'Hund' }, ''],
    [{ code: 'cat' }, 'error code-unknown'],
    [{ code: 'Dog' }, 'error code-unknown'],
    [{ code: 'cat', version: '2' }, ''],
    [{ code: 'dodo' }, 'warning code-inactive'],
    [{ code: 'dog', display: 'Bat' }, 'error code-display'],
    [{ code: 'flier', display: 'Flying' }, 'warning code-display'],
    [{ code: 'pug', display: 'Dog' }, 'error code-display'],
    [{ system: pets.url, code: 'dog' }, 'error code-system'],
    [{ system: supplement.url, code: 'dog' }, 'error code-system'],
    [{ system: 'animals', code: 'dog' }, 'error code-system'],
    [{ system: `${THO}v2-0360|2.7`, code: 'BS' }, ''],
    [{ system: 'http://loinc.org', code: '8867-5' }, 'warning code-syntax'],
    [{ system: `${THO}library-type`, code: 'model-information' }, ''],
    [
      { system: `${THO}library-type`, code: 'logic-library', display: 'Rules' },
      'warning code-display',
    ],
    [{ system: `${THO}usage-context-type`, code: 'jurisdiction' }, ''],
    [
      { system: 'http://dicom.nema.org/resources/ontology/DCM', code: 'NEW' },
      'warning code-unknown',
    ],
  ])('%j gives "%s"', async (coding, expected) => {
    expect(await verdicts(about(coding))).toBe(expected);
  });

  test('that is unknown names its place, the version and a near code', async () => {
    expect(await withRules(about({ code: 'dogs' }), { stored })).toMatchObject([
      {
        path: 'Library.topic[0].coding[0].code',
        message: `The code system ${ANIMALS}|1 has no code "dogs". Did you mean "dog"?`,
      },
    ]);
  });

  test('of a fragment, or of a system that is not held, is no error', async () => {
    const [cat, fragment] = [about({ code: 'cat' }), animals({ content: 'fragment' })];
    expect(await verdicts(cat, { stored: [fragment] })).toBe('warning code-unknown');
    expect(notes(await withRules(cat))).toEqual(['code-not-checked Library.topic[0].coding[0]']);
  });

  test('may be displayed in a language that the code system lacks', async () => {
    const coding = { code: 'dog', display: 'Chien' };
    expect(await verdicts(about(coding, { language: 'fr' }))).toBe('');
    expect(await verdicts(about(coding, { language: 'de' }))).toBe('error code-display');
  });

  test('outside an extensible value set is a warning, and text alone is none', async () => {
    const type = { coding: [{ system: ANIMALS, code: 'dog' }] };
    expect(warnings(await withRules(library({ type }), { stored }))).toEqual([
      'binding-extensible Library.type',
    ]);
    expect(await verdicts(library())).toBe('');
  });

  test("that HL7 added after R4 meets an author's binding to the whole code system", async () => {
    const system = `${THO}usage-context-type`;
    const all = valueSet('all', { include: [{ system }] });
    const bound = profile('p', 'Library', {
      'Library.topic': { binding: { strength: 'required', valueSet: all.url } },
    });
    const options = { stored: [all, bound], profiles: [bound.url] };
    expect(await verdicts(about({ system, code: 'jurisdiction' }), options)).toBe('');
    expect(await verdicts(about({ system, code: 'none' }), options)).toBe(
      'error binding, error code-unknown',
    );
  });
});

test('languages, media types and units are checked for their form', async () => {
  const useContext = [
    {
      code: { code: 'age' },
      valueQuantity: { system: 'http://unitsofmeasure.org', code: 'years' },
    },
  ];
  const resource = library({ language: 'en_US', useContext, content: [{ contentType: 'cql' }] });
  expect(errors(await withRules(resource))).toEqual([
    'code-syntax Library.language',
    'code-syntax Library.useContext[0].valueQuantity.code',
    'code-syntax Library.content[0].contentType',
  ]);
});

describe('a value set', () => {
  const snomed = (filter) => ({ ...filtering(filter), system: 'http://snomed.info/sct' });

  const loinc = (filter) => ({ ...filtering(filter), system: 'http://loinc.org' });
  const ucum = (filter) => ({ ...filtering(filter), system: 'http://unitsofmeasure.org' });

  test.each([
    [listing('dog bat'), ''],
    [listing('dog cat'), 'error code-unknown'],
    [listing('dog dog'), 'warning valueset-compose'],
    [{ system: '#animals' }, 'error valueset-compose'],
    [{ system: `${ANIMALS}|2` }, 'error valueset-compose'],
    [{ system: pets.url }, 'error valueset-compose'],
    [{ system: supplement.url }, 'error valueset-compose'],
    [{ system: 'urn:oid:2.16.840.1.113883.5.4' }, 'error valueset-compose'],
    [{ system: 'urn:oid:2.16.840.1.113883.6.238' }, ''],
    [{ valueSet: [pets.url] }, ''],
    [{ valueSet: [ANIMALS] }, 'warning valueset-compose'],
    [
      filtering(
        'legs = lt4',
        'home = urn:homes#kennel',
        'code regex d(?!o).*',
        'parent in dog,bat',
      ),
      'warning valueset-filter',
    ],
    [filtering('concept is-a cat'), 'error valueset-filter'],
    [filtering('concept in dog,cat'), 'error valueset-filter'],
    [filtering('legs = many'), 'error valueset-filter'],
    [filtering('legs is-a 4'), 'error valueset-filter'],
    [filtering('legs exists yes'), 'error valueset-filter'],
    [filtering('home = kennel'), 'error valueset-filter'],
    [filtering('home = urn:homes#nest'), 'error valueset-filter'],
    [filtering('code regex ('), 'error valueset-filter'],
    [filtering('colour = red'), 'warning valueset-filter'],
    [snomed('concept is-a 404684003'), ''],
    [snomed('concept is-a 404684004'), 'error valueset-filter'],
    [snomed('constraint = (<< 404684003'), 'error valueset-filter'],
    [snomed('expressions = no'), 'error valueset-filter'],
    [{ system: 'urn:oid:2.16.840.1.113883.6.96' }, 'error valueset-compose'],
    [filtering('code regex (?i)d(?>o)g++'), 'warning valueset-filter'],
    [filtering('home = urn:homes|kennel'), ''],
    [filtering('home = urn:homes|nest'), 'error valueset-filter'],
    [loinc('CLASSTYPE = Laboratory class'), ''],
    [loinc('ancestor = LP29693-6'), ''],
    [loinc('ancestor = Laboratory'), 'error valueset-filter'],
    [loinc('parent is-a LP29693-6'), 'error valueset-filter'],
    [ucum('canonical = g/L'), ''],
    [ucum('canonical = grams'), 'error valueset-filter'],
  ])('with the rule %j gives "%s"', async (rule, expected) => {
    expect(await verdicts(valueSet('v', { include: [rule] }))).toBe(expected);
    expect(await verdicts(valueSet('v', { include: [listing('dog')], exclude: [rule] }))).toBe(
      expected,
    );
  });

  test('takes only the operators that the code system gives a filter', async () => {
    const held = animals({ filter: [{ code: 'size', operator: ['='], value: 'A size' }] });
    const using = (filter) =>
      verdicts(valueSet('v', { include: [filtering(filter)] }), { stored: [held] });
    expect([await using('size = big'), await using('size in big')]).toEqual([
      '',
      'error valueset-filter',
    ]);
  });

  test.each([
    [{ expression: "%`p-legs` + '%other'.length()" }, undefined, ''],
    [{ expression: '%legs' }, undefined, 'error valueset-filter'],
    [{ expression: '(1' }, undefined, 'error valueset-filter, warning expression'],
    [{ expression: '4', language: 'text/cql' }, undefined, 'error valueset-filter'],
    [{ expression: '4' }, '4', 'error valueset-filter'],
  ])(
    'with a filter of the expression %j and the value %s gives "%s"',
    async (it, value, expected) => {
      const valueExpression = { language: 'text/fhirpath', ...it };
      const _value = { extension: [{ url: `${HL7}cqf-expression`, valueExpression }] };
      const parameter = {
        url: 'http://hl7.org/fhir/tools/StructureDefinition/valueset-parameter',
        extension: [{ url: 'name', valueCode: 'p-legs' }],
      };
      const include = [{ system: ANIMALS, filter: [{ property: 'legs', op: '=', value, _value }] }];
      expect(await verdicts(valueSet('v', { include }, { extension: [parameter] }))).toBe(expected);
    },
  );

  test.each([
    [supplement.url, ''],
    ['urn:absent', ''],
    [ANIMALS, 'error canonical'],
    [pets.url, 'error canonical'],
  ])('that needs the supplement %s gives "%s"', async (valueCanonical, expected) => {
    const extension = [{ url: `${HL7}valueset-supplement`, valueCanonical }];
    expect(await verdicts(valueSet('v', undefined, { extension }))).toBe(expected);
  });

  test.each([
    [pets.url, ''],
    ['urn:absent', ''],
    [ANIMALS, 'error canonical'],
  ])('that an item names as %s gives "%s"', async (answerValueSet, expected) => {
    const item = [{ linkId: 'pet', type: 'choice', answerValueSet }];
    expect(await verdicts({ resourceType: 'Questionnaire', item })).toBe(expected);
  });

  test('may not lead back to itself', async () => {
    const first = valueSet('first', {
      include: [{ valueSet: ['http://example.org/ValueSet/second'] }],
    });
    const second = valueSet('second', { include: [{ valueSet: [first.url] }] });
    expect(errors(await withRules(first, { stored: [second] }))).toEqual([
      'valueset-compose ValueSet.compose.include[0].valueSet[0]',
    ]);
  });

  test('that is retired may list codes that are gone', async () => {
    expect(
      await verdicts(valueSet('v', { include: [listing('cat')] }, { status: 'retired' })),
    ).toBe('warning code-unknown');
  });
});

describe('a code system', () => {
  const declaring = (...property) => ({ property, concept: [{ code: 'a' }] });
  const giving = (...property) => ({ concept: [{ code: 'a', property }] });
  const supplementing = (...codes) => ({
    url: 'urn:s',
    content: 'supplement',
    supplements: ANIMALS,
    concept: codes.map((code) => ({ code })),
  });

  test.each([
    [{ count: 6 }, ''],
    [{ count: 3 }, 'error codesystem-content'],
    [{ count: 60, content: 'fragment' }, ''],
    [{ content: 'not-present' }, 'error codesystem-content'],
    [{ valueSet: pets.url }, 'error codesystem-content'],
    [
      { caseSensitive: false, concept: [{ code: 'a' }, { code: 'A' }] },
      'warning codesystem-content',
    ],
    [
      declaring({ code: 'p', type: 'code' }, { code: 'p', type: 'code' }),
      'error codesystem-property',
    ],
    [
      declaring({ code: 'p', uri: 'urn:p' }, { code: 'q', uri: 'urn:p' }),
      'error codesystem-property',
    ],
    [declaring({ code: 'p', uri: 'p' }), 'error codesystem-property'],
    [
      declaring({ code: 'p', uri: `${STANDARD}parents`, type: 'code' }),
      'error codesystem-property',
    ],
    [
      declaring({ code: 'p', uri: `${STANDARD}inactive`, type: 'code' }),
      'error codesystem-property',
    ],
    [
      declaring({ code: 'child', uri: `${STANDARD}parent`, type: 'code' }),
      'error codesystem-property',
    ],
    [giving({ code: 'legs', valueString: 'four' }), 'error codesystem-property'],
    [giving({ code: 'above', valueCode: 'b' }), 'error codesystem-property'],
    [giving({ code: 'wings', valueInteger: 2 }), 'warning codesystem-property'],
    [
      giving({ code: 'home', valueCoding: { system: 'urn:homes', code: 'nest' } }),
      'error code-unknown',
    ],
    [
      declaring({ code: 'p', uri: 'http://hl7.org/fhir/concept-property#status' }),
      'error codesystem-property',
    ],
    [supplementing('dog'), ''],
    [{ ...supplementing('dog'), caseSensitive: true }, 'error codesystem-supplement'],
    [supplementing('cat'), 'error code-unknown'],
    [{ ...supplementing('dog'), content: 'complete' }, 'error codesystem-supplement'],
    [{ content: 'supplement' }, 'error codesystem-supplement'],
  ])('with %j gives "%s"', async (fields, expected) => {
    expect(await verdicts(animals(fields))).toBe(expected);
  });
});

describe('a concept map', () => {
  const map = (source, target, fields) => ({
    resourceType: 'ConceptMap',
    group: [{ source: ANIMALS, target: homes.url, element: [{ ...source, target: [target] }] }],
    ...fields,
  });
  const kennel = { code: 'kennel' };

  test.each([
    ['r4', map({ code: 'dog' }, kennel, { sourceCanonical: pets.url }), ''],
    ['r4', map({ code: 'cat' }, { code: 'nest' }), 'error code-unknown, error code-unknown'],
    ['r4', map({ code: 'dog', display: 'Bat' }, kennel), 'warning code-display'],
    ['r4', map({ code: 'bat' }, kennel, { sourceUri: pets.url }), 'error conceptmap'],
    ['r5', map({ code: 'bat' }, kennel, { sourceScopeCanonical: pets.url }), 'error conceptmap'],
    [
      'r5',
      map({ code: 'dog' }, { ...kennel, dependsOn: [{ attribute: 'age', valueString: '2' }] }),
      'error conceptmap',
    ],
    ...[
      [{ valueCode: 'pug' }, ''],
      [{ valueCode: 'cat' }, 'error code-unknown'],
      [{ valueInteger: 1 }, 'error conceptmap'],
    ].map(([value, expected]) => [
      'r5',
      map(
        { code: 'dog' },
        { ...kennel, property: [{ code: 'breed', ...value }] },
        { property: [{ code: 'breed', type: 'code', system: ANIMALS }] },
      ),
      expected,
    ]),
  ])('in %s, case %#', async (fhir, resource, expected) => {
    expect(await verdicts(resource, { fhir })).toBe(expected);
  });
});
