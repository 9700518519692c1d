import { MedplumClient } from '@medplum/core';
import { Client as FhirKitClient } from 'fhir-kit-client';
import { inInputs } from '../../support/inputs.js';
import { resourcesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const server = useServer();
beforeAll(() => server.command('import', '--as-released', inInputs('chained-search')));

const idsOf = (resources) => resources.map(({ id }) => id);

describe('MedplumClient', () => {
  const connect = () =>
    new MedplumClient({
      baseUrl: `${server.address}/`,
      fhirUrlPath: 'fhir/r4',
      accessToken: server.admin.token,
    });

  test('reads, searches and pages', async () => {
    const medplum = connect();
    expect((await medplum.readResource('Library', 'logic-a')).version).toBe('2.0.1');
    const bundle = await medplum.search('Measure', { 'depends-on:Library.name': 'Logic' });
    expect([bundle.total, idsOf(resourcesIn(bundle))]).toEqual([1, ['First']]);
    const used = await medplum.searchResources('Library', '_has:Measure:depends-on:identifier=m-1');
    expect(idsOf([...used])).toEqual(['logic-a']);
    const pages = [];
    for await (const page of medplum.searchResourcePages('Library', { _count: 2, _sort: '_id' }))
      pages.push(idsOf([...page]));
    expect(pages).toEqual([['Other', 'logic-a'], ['logic-b']]);
  });

  test('runs GraphQL, and learns why a query is refused', async () => {
    const medplum = connect();
    const query = `query Users($id: ID!) {
      Library(id: $id) { version MeasureList(_reference: depends_on) { name } }
      LibraryList(name: "Logic", _sort: "-version", _count: 1) { version }
    }`;
    expect(await medplum.graphql(query, 'Users', { id: 'logic-a' })).toEqual({
      data: {
        Library: { version: '2.0.1', MeasureList: [{ name: 'First' }] },
        LibraryList: [{ version: '2.1.0' }],
      },
    });
    await expect(medplum.graphql('{ LibraryList { colour } }')).rejects.toThrow('has no field');
  });
});

test('fhir-kit-client pages through a chained search', async () => {
  const client = new FhirKitClient({ baseUrl: `${server.address}/fhir/r4` });
  const searchParams = { 'depends-on:Library.status': 'active', _sort: 'name', _count: 1 };
  const first = await client.search({ resourceType: 'Measure', searchParams });
  const second = await client.nextPage({ bundle: first });
  expect([first, second].map((page) => idsOf(resourcesIn(page)))).toEqual([['First'], ['Second']]);
});
