import {
  against,
  errors,
  HL7,
  library,
  observation,
  OWN,
  profile,
  warnings,
} from '../validation.fixtures.js';

const by = (type, path, rest) => ({
  slicing: { discriminator: [{ type, path }], rules: 'open', ...rest },
});
const attached = (...types) => library({ content: types.map((contentType) => ({ contentType })) });
const contentProfile = (rules, more) =>
  profile('p', 'Library', {
    'Library.content': by('value', 'contentType', rules),
    'Library.content:cql': { min: 1, max: '1' },
    'Library.content:cql.contentType': { fixedCode: 'cql' },
    'Library.content:elm': {},
    'Library.content:elm.contentType': { fixedCode: 'elm' },
    ...more,
  });

test.each([
  [{}, ['other', 'elm', 'cql'], []],
  [{}, ['elm'], ['slice-cardinality Library.content']],
  [{}, [], ['slice-cardinality Library.content']],
  [{}, ['cql', 'cql'], ['slice-cardinality Library.content']],
  [{ rules: 'closed' }, ['cql', 'other'], ['slice-closed Library.content[1]']],
  [{ ordered: true }, ['cql', 'other', 'elm'], []],
  [{ ordered: true }, ['elm', 'cql'], ['slice-order Library.content[1]']],
  [{ rules: 'openAtEnd' }, ['cql', 'other'], []],
  [{ rules: 'openAtEnd' }, ['other', 'cql'], ['slice-order Library.content[1]']],
])('slicing by value with %j judges %j', async (rules, types, expected) => {
  expect(errors(await against(attached(...types), contentProfile(rules)))).toEqual(expected);
});

test('a differential without ids puts children in the slice before them', async () => {
  const sliced = contentProfile({}, { 'Library.content:elm.title': { min: 1 } });
  for (const element of sliced.differential.element) delete element.id;
  expect(errors(await against(attached('cql', 'elm'), sliced))).toEqual([
    'cardinality Library.content[1].title',
  ]);
});

test('a derived profile may slice a slice again', async () => {
  const parent = contentProfile();
  const child = profile(
    'child',
    'Library',
    {
      'Library.content:elm': by('value', 'language'),
      'Library.content:elm/english': { min: 1 },
      'Library.content:elm/english.language': { fixedCode: 'en' },
    },
    { baseDefinition: parent.url },
  );
  const resource = attached('cql', 'elm');
  resource.content[0].language = 'en';
  expect(errors(await against(resource, child, parent))).toEqual([
    'slice-cardinality Library.content',
  ]);
  resource.content[1].language = 'en';
  expect(await against(resource, child, parent)).toEqual([]);
});

test.each([
  ['pattern', '$this'],
  ['value', 'coding.code'],
])('slicing by %s at %s finds items by a pattern', async (type, path) => {
  const sliced = profile('p', 'Library', {
    'Library.topic': by(type, path),
    'Library.topic:heart': { patternCodeableConcept: { coding: [{ code: 'heart' }] } },
    'Library.topic:heart.text': { min: 1 },
  });
  const topic = [{ coding: [{ code: 'lung' }] }, { coding: [{ code: 'a' }, { code: 'heart' }] }];
  expect(errors(await against(library({ topic }), sliced))).toEqual([
    'cardinality Library.topic[1].text',
  ]);
});

test('slicing by exists tells items by what they have', async () => {
  const sliced = profile('p', 'Library', {
    'Library.content': by('exists', 'data'),
    'Library.content:inline.data': { min: 1 },
    'Library.content:inline.size': { min: 1 },
    'Library.content:linked.data': { max: '0' },
    'Library.content:linked.url': { min: 1 },
  });
  expect(
    errors(await against(library({ content: [{ title: 'a' }, { data: 'YQ==' }] }), sliced)),
  ).toEqual(['cardinality Library.content[1].size', 'cardinality Library.content[0].url']);
});

test('slicing by type tells the types of a choice apart', async () => {
  const sliced = profile('p', 'Observation', {
    'Observation.value[x]': by('type', '$this', { rules: 'closed' }),
    'Observation.value[x]:valueString': { type: [{ code: 'string' }], maxLength: 1 },
    'Observation.value[x]:valueInteger': { minValueInteger: 1 },
  });
  const errorsWith = async (value) => errors(await against(observation(value), sliced));
  expect(await errorsWith({ valueString: 'a' })).toEqual([]);
  expect(await errorsWith({ valueString: 'ab' })).toEqual(['max-length Observation.valueString']);
  expect(await errorsWith({ valueInteger: 0 })).toEqual(['min-value Observation.valueInteger']);
  expect(await errorsWith({ valueBoolean: true })).toEqual([
    'slice-closed Observation.valueBoolean',
  ]);
});

describe("a Bundle's entries", () => {
  const titled = profile('titled', 'Library', { 'Library.title': { min: 1 } });
  const bundleOf = (...resources) => ({
    resourceType: 'Bundle',
    entry: resources.map((resource) => ({ resource })),
  });
  const sliced = (type) =>
    profile('p', 'Bundle', {
      'Bundle.entry': by(type, 'resource'),
      'Bundle.entry:main': { min: 1 },
      'Bundle.entry:main.resource': { type: [{ code: 'Library', profile: [titled.url] }] },
    });

  test('can be sliced by type', async () => {
    expect(
      errors(await against(bundleOf(observation(), library()), sliced('type'), titled)),
    ).toEqual(['cardinality Bundle.entry[1].resource.title']);
  });

  test('can be sliced by profile', async () => {
    const errorsIn = async (bundle) => errors(await against(bundle, sliced('profile'), titled));
    expect(await errorsIn(bundleOf(library(), library({ title: 'a' })))).toEqual([]);
    expect(await errorsIn(bundleOf(library()))).toEqual(['slice-cardinality Bundle.entry']);
  });
});

describe('references', () => {
  const sliced = (type, path, target) =>
    profile('p', 'Observation', {
      'Observation.hasMember': by(type, path),
      'Observation.hasMember:a': { min: 1, type: [{ code: 'Reference', targetProfile: [target] }] },
    });
  const having = (reference, more) => observation({ hasMember: [{ reference }], ...more });

  test('are sliced by the type that they name', async () => {
    const byType = sliced('type', 'resolve()', `${HL7}Observation`);
    expect(await against(having('Observation/1'), byType)).toEqual([]);
    expect(errors(await against(having('QuestionnaireResponse/1'), byType))).toEqual([
      'slice-cardinality Observation.hasMember',
    ]);
  });

  test("are sliced by their target's value if it is at hand, and otherwise not judged", async () => {
    const pulse = profile('pulse', 'Observation', {
      'Observation.code': { patternCodeableConcept: { text: 'Pulse' } },
    });
    const stored = [sliced('value', 'resolve().code', pulse.url), pulse];
    const contained = [observation({ id: 'o' })];
    expect(await against(having('#o', { contained }), ...stored)).toEqual([]);
    const findings = await against(having('Observation/1'), ...stored);
    expect(errors(findings)).toEqual([]);
    expect(warnings(findings)).toEqual(['slice-not-checked Observation.hasMember[0]']);
  });
});

test('extensions are sliced by url although the profile does not say so', async () => {
  const url = `${HL7}artifact-name`;
  const named = profile('p', 'Library', {
    'Library.extension:name': { min: 1, type: [{ code: 'Extension', profile: [url] }] },
  });
  const extended = (url) => library({ extension: [{ url, valueString: 'a' }] });
  expect(await against(extended(url), named)).toEqual([]);
  expect(errors(await against(extended(`${OWN}other`), named))).toEqual([
    'slice-cardinality Library.extension',
  ]);
});
