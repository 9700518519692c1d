import { ExactNumber } from '../../../fhir/json.js';
import { TimeBudget } from '../../../fhir/sandbox/sandbox.js';
import {
  against,
  check,
  errors,
  HL7,
  library,
  observation,
  OWN,
  profile,
  warnings,
} from '../validation.fixtures.js';

const titled = profile('titled', 'Library', { 'Library.title': { min: 1 } }, { version: '2' });
const declaring = (...profile) => library({ meta: { profile } });

describe('finding a profile', () => {
  test('a declared profile that is missing is a warning, and a requested one an error', async () => {
    const findings = await check(declaring(`${OWN}a`), { profiles: [`${OWN}b`] });
    expect(warnings(findings)).toEqual(['profile-not-found Library.meta.profile[0]']);
    expect(errors(findings)).toEqual(['profile-not-found Library']);
  });

  test('a canonical may pin a version', async () => {
    const rulesAt = async (canonical) =>
      (await check(declaring(canonical), { stored: [titled] })).map(({ rule }) => rule);
    expect(await rulesAt(`${titled.url}|2`)).toEqual(['cardinality']);
    expect(await rulesAt(`${titled.url}|3`)).toEqual(['profile-not-found']);
    expect(await rulesAt(`${HL7}shareablelibrary|4.0.1`)).toContain('cardinality');
    expect(await rulesAt(`${HL7}shareablelibrary|9`)).toEqual(['profile-not-found']);
    expect(await rulesAt(`${HL7}Library`)).toEqual([]);
  });

  test('a profile that is both declared and requested reports once', async () => {
    expect(await against(declaring(titled.url), titled)).toHaveLength(1);
  });

  test('contained resources and Bundle entries answer to their own profiles', async () => {
    const resource = { ...declaring(titled.url), contained: [declaring(titled.url)] };
    const bundle = { resourceType: 'Bundle', type: 'collection', entry: [{ resource }] };
    expect(errors(await check(bundle, { stored: [titled] }))).toEqual([
      'cardinality Bundle.entry[0].resource.title',
      'cardinality Bundle.entry[0].resource.contained[0].title',
    ]);
  });

  test('a profile of another type is an error', async () => {
    expect(errors(await against(observation(), titled))).toEqual(['profile-type Observation']);
  });
});

describe('a differential', () => {
  const derived = (name, base, elements = {}) =>
    profile(name, 'Library', elements, { baseDefinition: base });

  test("inherits from stored profiles and from HL7's", async () => {
    const parent = derived('parent', `${HL7}shareablelibrary`, { 'Library.title': { min: 1 } });
    const child = derived('child', parent.url, { 'Library.usage': { min: 1 } });
    expect(errors(await against(library(), child, parent))).toEqual(
      expect.arrayContaining(['url', 'title', 'usage'].map((it) => `cardinality Library.${it}`)),
    );
  });

  test('with a missing or circular base is checked as far as it goes, with a warning', async () => {
    const a = derived('a', `${OWN}b`, { 'Library.title': { min: 1 } });
    for (const stored of [[a], [a, derived('b', a.url)]]) {
      const findings = await against(library(), ...stored);
      expect(errors(findings)).toEqual(['cardinality Library.title']);
      expect(warnings(findings)).toEqual(['profile-incomplete Library']);
    }
  });

  test('that names an element which does not exist says so', async () => {
    const typo = profile('p', 'Library', { 'Library.titel': { min: 1 } });
    expect(warnings(await against(library(), typo))).toEqual(['profile-incomplete Library']);
  });

  test('may rename a choice to constrain one type, which before R5 excludes the others', async () => {
    const measured = profile('p', 'Observation', {
      'Observation.valueQuantity': {},
      'Observation.valueQuantity.unit': { min: 1 },
    });
    const errorsWith = async (value) => errors(await against(observation(value), measured));
    expect(await errorsWith({ valueQuantity: { unit: 'g' } })).toEqual([]);
    expect(await errorsWith({ valueQuantity: { value: 1 } })).toEqual([
      'cardinality Observation.valueQuantity.unit',
    ]);
    expect(await errorsWith({ valueString: 'a' })).toEqual(['type Observation.valueString']);
    const inR5 = { fhir: 'r5', stored: [measured], profiles: [measured.url] };
    expect(await check(observation({ valueString: 'a' }), inR5)).toEqual([]);
  });
});

test.each([
  ['cardinality Library.author', { max: '1' }, [{ name: 'a' }], [{ name: 'a' }, { name: 'b' }]],
  ['cardinality Library.usage', { max: '0' }, undefined, 'a'],
  ['fixed Library.publisher', { fixedString: 'a' }, 'a', 'b'],
  [
    'fixed Library.type',
    { fixedCodeableConcept: { text: 'a' } },
    { text: 'a' },
    { text: 'a', id: 'b' },
  ],
  [
    'pattern Library.type',
    { patternCodeableConcept: { coding: [{ code: 'a' }] } },
    { coding: [{ code: 'b' }, { code: 'a', display: 'A' }] },
    { coding: [{ code: 'b' }] },
  ],
  ['max-length Library.title', { maxLength: 2 }, '😀😀', 'abc'],
])('a constraint on a value is enforced: %s', async (error, constraint, good, bad) => {
  const path = error.split(' ')[1];
  const constrained = profile('p', 'Library', { [path]: constraint });
  const holding = (value) => library({ [path.split('.')[1]]: value });
  expect(await against(holding(good), constrained)).toEqual([]);
  expect(errors(await against(holding(bad), constrained))).toEqual([error]);
});

test('decimals are compared by their value', async () => {
  const bounded = profile('p', 'Observation', {
    'Observation.value[x].value': { maxValueDecimal: new ExactNumber('0.70') },
  });
  const valued = (text) => observation({ valueQuantity: { value: new ExactNumber(text) } });
  expect(await against(valued('0.700'), bounded)).toEqual([]);
  expect(errors(await against(valued('0.710'), bounded))).toEqual([
    'max-value Observation.valueQuantity.value',
  ]);
});

test('an element must meet one of the profiles of its type', async () => {
  const parts = ['name', 'telecom'].map((name) =>
    profile(name, 'ContactDetail', { [`ContactDetail.${name}`]: { min: 1 } }),
  );
  const type = [{ code: 'ContactDetail', profile: parts.map(({ url }) => url) }];
  const authored = profile('p', 'Library', { 'Library.author': { type } });
  const author = [{ name: 'a' }, { telecom: [{ use: 'work' }] }, { id: 'c' }];
  expect(errors(await against(library({ author }), authored, ...parts))).toEqual([
    'cardinality Library.author[2].name',
  ]);
});

test("a reference must point to the type of one of its element's target profiles", async () => {
  const patient = profile('patient', 'Patient', {});
  const type = [{ code: 'Reference', targetProfile: [patient.url] }];
  const ofPatients = profile('p', 'Observation', { 'Observation.subject': { type } });
  const about = (reference) =>
    against(observation({ subject: { reference } }), ofPatients, patient);
  expect(await about('Patient/1')).toEqual([]);
  expect(errors(await about('Group/1'))).toEqual(['reference-target Observation.subject']);
});

test('a stored extension is checked wherever it is used, with its context', async () => {
  const rank = profile(
    'rank',
    'Extension',
    { 'Extension.value[x]': { min: 1, type: [{ code: 'integer' }] } },
    { context: [{ type: 'element', expression: 'Library.title' }] },
  );
  const ranked = (value) => ({ extension: [{ url: rank.url, ...value }] });
  const resource = library({
    _title: ranked({ valueString: '1' }),
    ...ranked({ valueInteger: 1 }),
  });
  const findings = await check(resource, { stored: [rank] });
  expect(errors(findings)).toEqual(['type Library.title.extension[0].valueString']);
  expect(warnings(findings)).toEqual(['extension-context Library.extension[0]']);
});

describe("a stored profile's invariants", () => {
  const ruled = (path, expression, severity = 'error') =>
    profile('p', path.split('.')[0], {
      [path]: { constraint: [{ key: 'own-1', severity, human: 'Be good', expression }] },
    });

  test('are evaluated on each element, with their own severity', async () => {
    const resource = library({ publisher: 'a', author: [{ name: 'a' }, { name: 'b' }] });
    const expression = 'name = %resource.publisher';
    expect(await against(resource, ruled('Library.author', expression, 'warning'))).toEqual([
      {
        severity: 'warning',
        code: 'invariant',
        rule: 'own-1',
        path: 'Library.author[1]',
        message: 'Rule own-1 is not met: Be good.',
      },
    ]);
  });

  test('fail when they come out empty', async () => {
    const findings = await against(library(), ruled('Library', "publisher = 'a'"));
    expect(errors(findings)).toEqual(['own-1 Library']);
  });

  test("pass when they come out empty if a snapshot has them from HL7's profiles", async () => {
    const inherited = ruled('Library', "publisher = 'a'");
    inherited.differential.element[0].constraint[0].source = `${HL7}shareablelibrary`;
    expect(await against(library(), inherited)).toEqual([]);
    expect(errors(await against(library({ publisher: 'b' }), inherited))).toEqual([
      'own-1 Library',
    ]);
  });

  test("are evaluated even if they reuse a key of the base spec's", async () => {
    const clashing = ruled('Library', 'title.exists()');
    clashing.differential.element[0].constraint[0].key = 'lib-0';
    expect(errors(await against(library(), clashing))).toEqual(['lib-0 Library']);
  });

  test("see a primitive's extensions, and follow references to contained resources", async () => {
    const resource = library({
      title: 'a',
      _title: { extension: [{ url: 'urn:x', valueBoolean: true }] },
      contained: [{ resourceType: 'Group', id: 'g', name: 'Adults' }],
      subjectReference: { reference: '#g' },
    });
    const onTitle = ruled('Library.title', "$this = 'a' and extension('urn:x').value");
    const onSubject = ruled('Library', "subject.resolve().ofType(Group).name = 'Adults'");
    expect(await against(resource, onTitle)).toEqual([]);
    expect(await against(resource, onSubject)).toEqual([]);
  });

  test('are a warning when they do not parse', async () => {
    const findings = await against(library(), ruled('Library', 'name.('));
    expect([errors(findings), warnings(findings)]).toEqual([[], ['own-1 Library']]);
  });

  test('are stopped when the budget is spent, and the rest is still checked', async () => {
    const slow = ruled('Library', "name.matches('^(a+)+$')");
    const findings = await check(library({ name: `${'a'.repeat(60)}!` }), {
      stored: [slow, titled],
      profiles: [slow.url, titled.url],
      budget: new TimeBudget(200),
    });
    expect(errors(findings)).toEqual(['cardinality Library.title']);
    expect(warnings(findings)).toEqual(['own-1 Library']);
    expect(findings[0].message).toContain('more than 200 ms');
  });
});
