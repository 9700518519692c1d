import { OWN, withRules } from '../../../validation.fixtures.js';

const UUID = 'urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0';

const found = async (resource, fhir) =>
  (await withRules(resource, { fhir })).map(({ severity, rule }) => `${severity} ${rule}`).join();
const patient = (elements) => ({ resourceType: 'Patient', ...elements });
const plan = (elements) => ({ resourceType: 'PlanDefinition', ...elements });

test.each([
  [UUID, ''],
  ['urn:oid:2.16.840', ''],
  [UUID.replace('bd', 'BD'), 'error uri'],
  ['urn:oid:2.016', 'error uri'],
  ['oid:2.16.840', 'error uri'],
  ['plans/a', 'error canonical'],
])('the url %s', async (url, expected) => {
  expect(await found(plan({ url }))).toBe(expected);
});

test.each([
  [`${UUID}|1.0`, 'r4', ''],
  ['#logic', 'r4', ''],
  ['#other', 'r4', 'error canonical'],
  [`${OWN}Library/a|`, 'r4', 'error canonical'],
  ['Logic', 'r4', 'error canonical'],
  ['Library/a', 'r4', 'warning canonical'],
  ['Library/a', 'r5', 'error canonical'],
])('the canonical %s in %s', async (canonical, fhir, expected) => {
  const contained = [{ resourceType: 'Library', id: 'logic' }];
  expect(await found(plan({ contained, library: [canonical] }), fhir)).toBe(expected);
});

test.each([
  [OWN, '12', ''],
  ['hospital', '12', 'error identifier'],
  ['urn:ietf:rfc:3986', UUID, ''],
  ['urn:ietf:rfc:3986', 'twelve', 'error identifier'],
  ['urn:ietf:rfc:3986', '2.16.840', 'warning identifier'],
])('an identifier of %s with the value %s', async (system, value, expected) => {
  expect(await found(patient({ identifier: [{ system, value }] }))).toBe(expected);
});

test.each([
  [{ reference: 'Organization/a/_history/1', type: 'Organization' }, undefined, ''],
  [{ reference: 'Organization/a', type: 'Practitioner' }, undefined, 'error reference'],
  [{ reference: 'a' }, undefined, 'warning reference'],
  [{ reference: 'a' }, 'collection', 'error reference'],
  [{ reference: 'Organization?identifier=http://a|1&name:exact=' }, 'transaction', ''],
  [{ reference: 'Organization?name' }, 'transaction', 'error reference'],
  [{ reference: 'Organization?name=a' }, 'collection', 'error reference'],
])('the reference %j in a %s', async (reference, type, expected) => {
  const resource = patient({ generalPractitioner: [reference] });
  const bundle = { resourceType: 'Bundle', type, entry: [{ fullUrl: UUID, resource }] };
  expect(await found(type ? bundle : resource)).toBe(expected);
});

describe.each(['r4', 'r4b', 'r5'])('ids in %s', (fhir) => {
  const name = [{ id: 'a', text: 'Ada' }];
  test.each([
    [{ name, _gender: { id: 'a' } }, 'error duplicate-id'],
    [{ contained: [patient({ id: 'a' }), patient({ id: 'a' })] }, 'error duplicate-id'],
    [{ id: 'a', name, contained: [patient({ id: 'b', name })] }, ''],
  ])('%j', async (elements, expected) => {
    expect(await found(patient(elements), fhir)).toBe(expected);
  });
});

describe('a narrative', () => {
  const narrated = (div) =>
    found(patient({ text: { div }, contained: [{ resourceType: 'Binary', id: 'photo' }] }));

  test.each([
    ['<a href="#end">On</a>&nbsp;<a name="end"/><img src="#photo"/><a href="#">Up</a>', ''],
    ['<a href="../a.html?b=1&amp;c=%20#d">A</a><img src="data:image/svg+xml,{ }"/>', ''],
    ['<a href="#end">On</a>', 'error narrative-link'],
    ['<img src="#portrait"/>', 'error narrative-link'],
    ['<a href="http://example.org/{id}">A</a>', 'error narrative-link'],
    ['<p xmlns="urn:other">A</p>', 'error narrative-namespace'],
    ['<p>Never closed', ''],
  ])('with %s', async (markup, expected) => {
    expect(await narrated(`<div xmlns="http://www.w3.org/1999/xhtml">${markup}</div>`)).toBe(
      expected,
    );
  });

  test('needs the namespace of XHTML', async () => {
    expect(await narrated('<div>A</div>')).toBe('error narrative-namespace');
  });
});

test.each([
  ['text/fhirpath', '%patient.active', ''],
  ['text/fhirpath', 'name.where(', 'warning expression'],
  ['text/cql', 'name.where(', ''],
])('an expression in %s of %s', async (language, expression, expected) => {
  const action = [{ condition: [{ expression: { language, expression } }] }];
  expect(await found(plan({ action }))).toBe(expected);
});
