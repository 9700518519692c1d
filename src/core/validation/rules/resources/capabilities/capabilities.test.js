import { errors, HL7, OWN, profile, warnings, withRules } from '../../../validation.fixtures.js';

const FAMILY = 'http://hl7.org/fhir/SearchParameter/individual-family';

const ofRule = (prefix, found) => found.filter((it) => it.startsWith(prefix));

describe('a SearchParameter', () => {
  const check = (elements, options) =>
    withRules(
      { resourceType: 'SearchParameter', type: 'string', base: ['Patient'], ...elements },
      options,
    );

  test.each([
    [{ derivedFrom: FAMILY }, []],
    [{ derivedFrom: FAMILY, type: 'token' }, ['type']],
    [{ derivedFrom: FAMILY, base: ['Patient', 'Device'] }, ['base[1]']],
    [{ derivedFrom: 'http://hl7.org/fhir/SearchParameter/Resource-id', type: 'token' }, []],
    [{ derivedFrom: `${OWN}absent`, type: 'token' }, []],
    [{ derivedFrom: `${OWN}held` }, ['type']],
  ])('with %j', async (elements, paths) => {
    const stored = [{ resourceType: 'SearchParameter', url: `${OWN}held`, type: 'date' }];
    expect(errors(await check(elements, { stored }))).toEqual(
      paths.map((path) => `search-parameter SearchParameter.${path}`),
    );
  });

  test.each([
    'Patient.name.family',
    'name.where(use = %chosen).given | Patient.contact.name.`family`',
    "Patient.extension('http://example.org/a').value.ofType(Coding).code",
    '(Patient.deceased as dateTime).extension.url',
    'Patient.generalPractitioner.where(resolve() is Practitioner).resolve().qualification',
    'Patient.contained.anything',
    'Resource.meta.tag',
    'Patient.name | Practitioner.name',
    `${'('.repeat(2000)}name`,
  ])('may have the expression %#', async (expression) => {
    expect(errors(await check({ expression }))).toEqual([]);
  });

  test.each([
    ['Patient.name.famly', /HumanName has no element "famly". Did you mean "family"/],
    ["Patient.name.where(usage = 'official')", /no element "usage"/],
    ['Patient.name.(', /not valid FHIRPath/],
    ['Patent.name', /"Patent" is no type/],
    ['Practitioner.name', /about Practitioner, but the base is Patient/],
  ])('may not have the expression %s', async (expression, message) => {
    expect(await check({ expression })).toMatchObject([
      { severity: 'error', rule: 'search-expression', message: expect.stringMatching(message) },
    ]);
  });

  test('that is a composite has components, whose expressions start from its own', async () => {
    const composite = (...expressions) =>
      check({
        type: 'composite',
        expression: 'Patient.name',
        component: expressions.map((expression) => ({ definition: FAMILY, expression })),
      });
    expect(errors(await composite('family', 'given'))).toEqual([]);
    expect(errors(await composite('family'))).toEqual(['search-parameter SearchParameter']);
    expect(errors(await composite('family', 'gender'))).toEqual([
      'search-expression SearchParameter.component[1].expression',
    ]);
  });
});

describe('an OperationDefinition', () => {
  const count = { name: 'count', use: 'in', min: 0, max: '1', type: 'integer' };
  const check = (elements, ...stored) =>
    withRules(
      { resourceType: 'OperationDefinition', kind: 'operation', parameter: [count], ...elements },
      { stored },
    );

  test.each([
    [{ parameter: [count, { ...count, use: 'out', max: '*' }] }, []],
    [{ parameter: [{ ...count, max: 'many' }] }, ['parameter[0]']],
    [{ parameter: [{ ...count, part: [{ ...count, min: 2 }] }] }, ['parameter[0].part[0]']],
    [{ overload: [{ parameterName: ['count', 'size'] }] }, ['overload[0].parameterName[1]']],
    [
      { parameter: [{ ...count, type: 'Group', targetProfile: [`${HL7}bp`] }] },
      ['parameter[0].targetProfile[0]'],
    ],
    [{ parameter: [{ ...count, type: 'Reference', targetProfile: [`${HL7}bp`] }] }, []],
  ])('with %j', async (elements, paths) => {
    expect(errors(await check(elements))).toEqual(
      paths.map((path) => `operation-parameter OperationDefinition.${path}`),
    );
  });

  test.each([
    [{}, 0],
    [{ max: '*' }, 1],
    [{ type: 'string' }, 1],
  ])('that changes a parameter of its base by %j', async (change, expected) => {
    const base = 'http://hl7.org/fhir/OperationDefinition/ValueSet-expand';
    const result = { name: 'return', use: 'out', min: 1, max: '1', type: 'ValueSet' };
    const findings = await check({ base, parameter: [{ ...count, ...change }, result] });
    expect(ofRule('operation-base', warnings(findings))).toHaveLength(expected);
  });

  test.each([
    ['the same', { max: '1' }, 'count', 'integer', []],
    ['a tighter', { min: 1, max: '1' }, 'count', 'integer', []],
    ['a looser', { max: '2' }, 'count', 'integer', ['parameter[0]']],
    ['another type of', { max: '1' }, 'count', 'string', ['parameter[0]']],
    ['an unknown required', { min: 1 }, 'size', 'integer', ['inputProfile']],
  ])('whose profile has %s parameter', async (_, occurs, fixedString, code, paths) => {
    const input = profile('input', 'Parameters', {
      'Parameters.parameter:it': occurs,
      'Parameters.parameter:it.name': { fixedString },
      'Parameters.parameter:it.value[x]': { type: [{ code }] },
    });
    expect(errors(await check({ inputProfile: input.url }, input))).toEqual(
      paths.map((path) => `operation-profile OperationDefinition.${path}`),
    );
  });

  test('has no profile of another type than Parameters', async () => {
    expect(errors(await check({ outputProfile: `${HL7}bp` }))).toEqual([
      'operation-profile OperationDefinition.outputProfile',
    ]);
  });
});

describe('a CapabilityStatement', () => {
  const AT = 'CapabilityStatement.rest[0].resource[0]';
  const check = (resource, rest) =>
    withRules({ resourceType: 'CapabilityStatement', rest: [{ resource: [resource] }], ...rest });
  const searching = (type) => ({
    type: 'Patient',
    searchParam: [{ name: 'family', definition: FAMILY, type }],
  });

  test('gives a search parameter the type of its definition', async () => {
    expect(await check(searching('string'))).toEqual([]);
    expect(errors(await check(searching('token')))).toEqual([
      `capability-search ${AT}.searchParam[0]`,
    ]);
    expect(errors(await check(searching('token'), { fhirVersion: '3.0.1' }))).toEqual([]);
  });

  test('lists profiles under their own type', async () => {
    const supportedProfile = [`${OWN}absent`, `${HL7}bp`];
    expect(errors(await check({ type: 'Observation', supportedProfile }))).toEqual([]);
    expect(errors(await check({ type: 'Patient', supportedProfile }))).toEqual([
      `capability-profile ${AT}.supportedProfile[1]`,
    ]);
  });

  test('is warned of what it lists twice', async () => {
    const interaction = ['read', 'vread', 'read'].map((code) => ({ code }));
    expect(warnings(await check({ type: 'Patient', interaction }))).toEqual([
      `capability-duplicate ${AT}.interaction[2]`,
    ]);
  });
});

describe('an ImplementationGuide', () => {
  const guide = (name, rest) => ({
    resourceType: 'ImplementationGuide',
    url: `${OWN}ImplementationGuide/${name}`,
    packageId: `org.example.${name}`,
    version: '1.0.0',
    ...rest,
  });
  const common = guide('common');
  const dependency = { uri: common.url, packageId: common.packageId, version: '1.0.0' };
  const check = (rest) => withRules(guide('own', rest), { stored: [common] });

  test.each([
    [{}, 0],
    [{ packageId: 'org.example.common.r4', version: 'current$main' }, 0],
    [{ uri: `${common.url}|1.0.0` }, 0],
    [{ uri: `${common.url}|2.0.0` }, 1],
    [{ packageId: 'org.example.other' }, 1],
    [{ uri: `${OWN}ImplementationGuide/absent`, packageId: 'absent' }, 1],
    [{ version: '1 or 2' }, 1],
    [{ uri: guide('own').url }, 1],
  ])('with a dependency that has %j', async (change, count) => {
    expect(errors(await check({ dependsOn: [{ ...dependency, ...change }] }))).toEqual(
      Array(count).fill('guide-dependency ImplementationGuide.dependsOn[0]'),
    );
  });

  test('has global profiles of the type that it says', async () => {
    const global = ['Observation', 'Patient'].map((type) => ({ type, profile: `${HL7}bp` }));
    expect(errors(await check({ global }))).toEqual([
      'guide-definition ImplementationGuide.global[1].profile',
    ]);
  });

  test('is warned of a page that is there twice', async () => {
    const page = {
      nameUrl: 'index.html',
      page: [{ nameUrl: 'a.html' }, { nameUrl: 'index.html' }],
    };
    expect(warnings(await check({ definition: { page } }))).toEqual([
      'guide-duplicate ImplementationGuide.definition.page.page[1]',
    ]);
  });
});
