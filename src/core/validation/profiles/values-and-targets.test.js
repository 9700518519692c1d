import {
  against,
  errors,
  HL7,
  observation,
  OWN,
  profile,
  warnings,
} from '../validation.fixtures.js';

const rulesOf = (findings) => findings.map(({ severity, rule }) => `${severity} ${rule}`);
const extension = (name, value) => ({ extension: [{ url: HL7 + name, ...value }] });
const ucum = (value, code) => ({ value, system: 'http://unitsofmeasure.org', code });
const invariant = (expression) => ({
  constraint: [{ key: 'p-1', severity: 'error', human: 'It holds', expression }],
});
const absent = (name) => ({ _valueString: extension(name, { valueCode: 'unknown' }) });
const yesterday = new Date(Date.now() - 86_400_000).toISOString();

test.each(
  [
    [{ minValueDate: '2020-01-01' }, { valueDateTime: '2019-12-31T23:00:00Z' }, 'error min-value'],
    [{ minValueDate: '2020-01-15' }, { valueDateTime: '2020-01' }],
    [{ maxValueTime: '12:00:00' }, { valueTime: '12:00:01' }, 'error max-value'],
    [{ minValueQuantity: ucum(1, 'wk') }, { valueDateTime: yesterday }],
    [{ minValueQuantity: ucum(1, 'h') }, { valueDateTime: yesterday }, 'error min-value'],
    [{ maxValueQuantity: ucum(1, 'kg') }, { valueQuantity: ucum(1000, 'g') }],
    [{ maxValueQuantity: ucum(1, 'kg') }, { valueQuantity: ucum(1001, 'g') }, 'error max-value'],
    [{ maxValueQuantity: ucum(1, 'kg') }, { valueQuantity: { ...ucum(2, 'kg'), comparator: '<' } }],
    [{ maxValueQuantity: ucum(1, 'kg') }, { valueQuantity: ucum(1, 'm') }, 'error max-value'],
    [
      { maxValueQuantity: ucum(1, 'kg') },
      { valueQuantity: { value: 9, unit: 'stone' } },
      'warning max-value',
    ],
    [extension('minLength', { valueInteger: 2 }), { valueString: 'ab' }],
    [extension('minLength', { valueInteger: 2 }), { valueString: '😀' }, 'error min-length'],
    [extension('regex', { valueString: '[a-z]+' }), { valueString: 'ab' }],
    [extension('regex', { valueString: '[a-z]+' }), { valueString: 'ab1' }, 'error regex'],
    [extension('regex', { valueString: '(?=a)' }), { valueString: 'a' }, 'warning regex'],
    [extension('maxDecimalPlaces', { valueInteger: 1 }), { valueQuantity: { value: 100.5 } }],
    [
      extension('maxDecimalPlaces', { valueInteger: 1 }),
      { valueQuantity: { value: 0.05 } },
      'error max-decimal-places',
    ],
    [{ mustHaveValue: true }, absent('data-absent-reason'), 'error value-required'],
    [{ valueAlternatives: [`${HL7}data-absent-reason`] }, absent('data-absent-reason')],
    [
      { valueAlternatives: [`${HL7}originalText`] },
      absent('data-absent-reason'),
      'error value-required',
    ],
  ].map(([limit, value, rule]) => [limit, value, rule]),
)('%j on %j: %s', async (limit, value, rule) => {
  const findings = await against(
    observation(value),
    profile('p', 'Observation', { 'Observation.value[x]': limit }),
  );
  expect(rulesOf(findings)).toEqual(rule ? [rule] : []);
});

test('an attachment may be too large', async () => {
  const small = profile('p', 'Patient', {
    'Patient.photo': extension('maxSize', { valueDecimal: 3 }),
  });
  const photo = [{ data: btoa('abc') }, { data: btoa('abcd') }];
  expect(errors(await against({ resourceType: 'Patient', photo }, small))).toEqual([
    'max-size Patient.photo[1]',
  ]);
});

describe('stored value sets', () => {
  const system = `${OWN}colours`;
  const warm = {
    resourceType: 'ValueSet',
    url: `${OWN}warm`,
    compose: { include: [{ system, concept: [{ code: 'red' }] }] },
  };
  const coded = (code) => observation({ code: { coding: [{ system, code }] } });

  test.each([
    [{ binding: { strength: 'extensible', valueSet: warm.url } }, ['warning binding-extensible']],
    [{ binding: { strength: 'preferred', valueSet: warm.url } }, []],
    [{ binding: { additional: [{ purpose: 'required', valueSet: warm.url }] } }, ['error binding']],
    [{ binding: { additional: [{ purpose: 'required', valueSet: warm.url, usage: [{}] }] } }, []],
    [{ binding: { additional: [{ purpose: 'ui', valueSet: warm.url }] } }, []],
    [
      { binding: extension('elementdefinition-maxValueSet', { valueCanonical: warm.url }) },
      ['error binding'],
    ],
    [{ binding: { strength: 'required', valueSet: '#own' } }, ['error binding']],
    [invariant(`memberOf('${warm.url}')`), ['error p-1']],
  ])('with %j, a code outside gives %j', async (element, expected) => {
    const contained = [{ ...warm, url: undefined, id: 'own' }];
    const stored = [
      profile('p', 'Observation', { 'Observation.code': element }, { contained }),
      warm,
    ];
    expect(await against(coded('red'), ...stored)).toEqual([]);
    expect(rulesOf(await against(coded('blue'), ...stored))).toEqual(expected);
  });
});

describe('targets', () => {
  const linking = (type) => ({ 'Patient.link.other': { type: [{ code: 'Reference', ...type }] } });
  const patient = (id, reference, rest) => ({
    resourceType: 'Patient',
    id,
    link: [{ type: 'seealso', other: { reference } }],
    ...rest,
  });
  const bundle = (...resources) => ({
    resourceType: 'Bundle',
    type: 'collection',
    entry: resources.map((resource) => ({ fullUrl: `${OWN}Patient/${resource.id}`, resource })),
  });
  const ofEntries = profile('b', 'Bundle', {});
  const claiming = { meta: { profile: [`${OWN}p`] }, active: true };

  test('a contained or bundled target must conform, and a circle ends', async () => {
    const active = profile('p', 'Patient', {
      'Patient.active': { min: 1 },
      ...linking({ targetProfile: [`${OWN}p`] }),
    });
    const pair = (rest) =>
      bundle(patient('a', 'Patient/b', claiming), patient('b', 'Patient/a', rest));
    expect(await against(pair({ active: true }), ofEntries, active)).toEqual([]);
    expect(errors(await against(pair(), ofEntries, active))).toEqual([
      'target-profile Bundle.entry[0].resource.link[0].other',
    ]);
    const container = patient('a', '#b', { active: true, contained: [patient('b', '#')] });
    expect(errors(await against(container, active))).toEqual([
      'target-profile Patient.link[0].other',
    ]);
  });

  test.each([
    [{ aggregation: ['bundled'] }, 'Patient/a', []],
    [{ aggregation: ['bundled'] }, 'Patient/b', ['error reference-mode']],
    [{ aggregation: ['contained'] }, 'Patient/a', ['error reference-mode']],
    [{ aggregation: ['referenced'] }, 'Patient/b', []],
    [{ versioning: 'specific' }, 'Patient/b/_history/1', []],
    [{ versioning: 'specific' }, 'Patient/b', ['error reference-mode']],
  ])('%j and %s give %j', async (type, reference, expected) => {
    const resource = bundle(patient('a', reference, claiming));
    expect(
      rulesOf(await against(resource, ofEntries, profile('p', 'Patient', linking(type)))),
    ).toEqual(expected);
  });

  test('%resource is the holder on an element that holds a resource, and the resource in its own profile', async () => {
    const holder = profile('b', 'Bundle', {
      'Bundle.entry.resource': invariant('%resource is Bundle and %rootResource is Bundle'),
    });
    const own = profile('p', 'Patient', {
      Patient: invariant("%resource.id = 'a' and %rootResource.id = 'a'"),
      'Patient.contained': invariant("id = 'b' and %resource.id = 'a'"),
    });
    const resource = bundle(patient('a', '#b', { ...claiming, contained: [patient('b', '#')] }));
    expect(await against(resource, holder, own)).toEqual([]);
  });
});

test('an imposed profile applies too, and one that is not held is said to be', async () => {
  const imposing = (name, other, elements) =>
    profile(
      name,
      'Observation',
      elements,
      extension('structuredefinition-imposeProfile', { valueCanonical: OWN + other }),
    );
  const [a, b] = [imposing('a', 'b', {}), imposing('b', 'a', { 'Observation.issued': { min: 1 } })];
  expect(errors(await against(observation(), a, b))).toEqual(['cardinality Observation.issued']);
  expect(warnings(await against(observation(), a))).toEqual(['profile-incomplete Observation']);
});

test('slices by position take the items in turn', async () => {
  const sliced = profile('p', 'Observation', {
    'Observation.note': {
      slicing: { discriminator: [{ type: 'position', path: '$this' }], rules: 'open' },
    },
    'Observation.note:first': { min: 1, max: '1' },
    'Observation.note:first.time': { min: 1 },
    'Observation.note:rest': {},
    'Observation.note:rest.time': { max: '0' },
  });
  const [dated, plain] = [{ text: 'a', time: '2020' }, { text: 'b' }];
  expect(await against(observation({ note: [dated, plain, plain] }), sliced)).toEqual([]);
  expect(errors(await against(observation({ note: [plain, dated] }), sliced))).toEqual([
    'cardinality Observation.note[0].time',
    'cardinality Observation.note[1].time',
  ]);
});

test.each([
  [{ contentReference: '#Questionnaire.item' }, false],
  [{ contentReference: `${HL7}Questionnaire#Questionnaire.item` }, false],
  [{ contentReference: `${OWN}p#Questionnaire.item` }, true],
  [extension('contentReferenceProfile', { valueUri: `${OWN}p#Questionnaire.item` }), true],
  [
    {
      type: [
        {
          code: 'BackboneElement',
          profile: [`${OWN}p`],
          _profile: [
            extension('elementdefinition-profile-element', { valueString: 'Questionnaire.item' }),
          ],
        },
      ],
    },
    true,
  ],
])('with %j, nested items take on the constraints: %s', async (nested, applies) => {
  const texts = profile('p', 'Questionnaire', {
    'Questionnaire.item.text': { min: 1 },
    'Questionnaire.item.item': nested,
  });
  const item = [{ text: 'a', item: [{ text: 'b', item: [{ linkId: 'c' }] }] }];
  expect(errors(await against({ resourceType: 'Questionnaire', item }, texts))).toEqual(
    applies ? ['cardinality Questionnaire.item[0].item[0].item[0].text'] : [],
  );
});

test.each([
  ['language', '_yes', '<div lang="de">Text</div>', []],
  ['language', '_yes', 'Text', ['error narrative-language']],
  ['language', '_no', '<div lang="de">Text</div>', ['error narrative-language']],
  ['language', '_resource', '<div xml:lang="en-GB">Text</div>', []],
  ['language', 'fr', '<div lang="en">Text</div>', ['error narrative-language']],
  ['source', 'error', '<p class="generated"><b>Text</b></p>', []],
  ['source', 'error', '<p>Text</p>', ['error narrative-source']],
  ['source', 'warning', 'Text', ['warning narrative-source']],
  ['source', 'error', '<p>', []],
])('narrative %s control %s on %s gives %j', async (kind, valueCode, content, expected) => {
  const control = profile('p', 'Observation', {
    'Observation.text': extension(`narrative-${kind}-control`, { valueCode }),
  });
  const text = {
    status: 'generated',
    div: `<div xmlns="http://www.w3.org/1999/xhtml">${content}</div>`,
  };
  expect(rulesOf(await against(observation({ language: 'en', text }), control))).toEqual(expected);
});
