import { errors, OWN, warnings, withRules } from '../../../validation.fixtures.js';

const urn = (n) => `urn:uuid:00000000-0000-4000-8000-${String(n).padStart(12, '0')}`;
const patient = (id, rest) => ({ resourceType: 'Patient', id, ...rest });
const served = (resource, rest) => ({
  fullUrl: `${OWN}${resource.resourceType}/${resource.id}`,
  resource,
  ...rest,
});
const bundle = (type, entry, rest) => withRules({ resourceType: 'Bundle', type, entry, ...rest });
const faults = async (...args) => errors(await bundle(...args));

describe('a fullUrl', () => {
  test.each([
    [`${OWN}Patient/a`, 'a', 0],
    [urn(1), undefined, 0],
    [`${OWN}people/b`, 'a', 0],
    ['Patient/a', 'a', 1],
    [`${OWN}Patient/b`, 'a', 1],
    [`${OWN}Group/a`, 'a', 1],
    [`${OWN}Patient/a`, undefined, 1],
    [undefined, 'a', 1],
  ])('%s for the id %s', async (fullUrl, id, count) => {
    expect(await faults('collection', [{ fullUrl, resource: patient(id) }])).toEqual(
      Array(count).fill('bundle-full-url Bundle.entry[0]'),
    );
  });

  test('is not needed in a transaction, and names the target of a patch', async () => {
    const patch = {
      fullUrl: `${OWN}Patient/a`,
      resource: { resourceType: 'Parameters' },
      request: { method: 'PATCH' },
    };
    expect(await faults('transaction', [{ resource: patient('a') }, patch])).toEqual([]);
  });
});

test.each([
  ['searchset', ['self', 'next', 'related', 'related'], []],
  ['searchset', ['next', 'next'], [1]],
  ['collection', ['self', 'next'], [1]],
  ['document', ['stylesheet'], [0]],
])('a %s with the links %j', async (type, relations, wrong) => {
  const link = relations.map((relation) => ({ relation, url: 'Binary/a' }));
  expect(await faults(type, undefined, { link })).toEqual(
    wrong.map((n) => `bundle-link Bundle.link[${n}]`),
  );
});

test.each([
  ['Patient?name=a', 'match', 'a', 0],
  ['Group?_include=Group:member', 'include', 'a', 0],
  ['Group/b/$everything', 'match', 'a', 0],
  ['Group', 'match', 'a', 1],
  ['?_type=Group,Device', 'match', 'a', 1],
  ['Patient', 'outcome', 'a', 1],
  ['Patient', 'match', undefined, 1],
])('a search for %s with a Patient as %s, with the id %s', async (search, mode, id, count) => {
  const entry = { fullUrl: urn(1), resource: patient(id), search: { mode } };
  expect(
    await faults('searchset', [entry], { link: [{ relation: 'self', url: OWN + search }] }),
  ).toEqual(Array(count).fill('bundle-search Bundle.entry[0].resource'));
});

describe('a document', () => {
  const about = (reference) => ({ resourceType: 'Composition', id: 'c', subject: { reference } });
  const SUBJECT = 'bundle-reference Bundle.entry[0].resource.subject';
  const versions = ['1', '2'].map((versionId) => served(patient('a', { meta: { versionId } })));

  test('resolves a relative reference against a RESTful fullUrl only', async () => {
    expect(await faults('document', [served(about('Patient/a')), served(patient('a'))])).toEqual(
      [],
    );
    const findings = await bundle('document', [
      { fullUrl: urn(1), resource: about('Patient/a') },
      { fullUrl: urn(2), resource: patient('a') },
    ]);
    expect(errors(findings)).toEqual([SUBJECT, 'bundle-unreachable Bundle.entry[1]']);
    expect(findings[0].message).toContain(urn(2));
  });

  test.each([
    ['Patient/a/_history/2', false],
    ['Patient/a/_history/3', true],
    ['Patient/a', true],
  ])('with two versions, of which it names %s', async (reference, isWrong) => {
    const found = await faults('document', [served(about(reference)), ...versions]);
    expect(found.includes(SUBJECT)).toBe(isWrong);
  });

  test('may reach an entry backwards or as a stylesheet, and refer to more from there', async () => {
    const target = [{ reference: 'Composition/c' }, { reference: 'Device/elsewhere' }];
    const entries = [
      about(undefined),
      { resourceType: 'Provenance', id: 'p', target },
      { resourceType: 'Binary', id: 'css' },
    ];
    const link = [{ relation: 'stylesheet', url: 'Binary/css' }];
    expect(
      await faults(
        'document',
        entries.map((it) => served(it)),
        { link },
      ),
    ).toEqual([]);
  });

  test('with a chain of 10,000 entries is checked in time', async () => {
    const chain = Array.from({ length: 10_000 }, (_, n) =>
      served(patient(`p${n}`, { link: [{ other: { reference: `Patient/p${n + 1}` } }] })),
    );
    expect(await faults('document', [served(about('Patient/p0')), ...chain.reverse()])).toEqual([]);
  });
});

test('a message includes its focus, and is warned of an entry that nothing reaches', async () => {
  const header = { resourceType: 'MessageHeader', id: 'h', focus: [{ reference: 'Patient/b' }] };
  const findings = await bundle('message', [served(header), served(patient('a'))]);
  expect(errors(findings)).toEqual(['bundle-reference Bundle.entry[0].resource.focus[0]']);
  expect(warnings(findings)).toEqual(['bundle-unreachable Bundle.entry[1]']);
});
