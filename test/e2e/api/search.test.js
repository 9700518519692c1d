import { describeOnBothDatabases } from '../../support/databases.js';
import {
  attachment,
  diagnosticsOf,
  library,
  linkIn,
  newUrl,
  resourcesIn,
} from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const USAGE = 'http://terminology.hl7.org/CodeSystem/usage-context-type';
const UCUM = 'http://unitsofmeasure.org';
const BASE = 'http://example.org/search';
const years = (value) => ({ value, unit: 'years', system: UCUM, code: 'a' });
const context = (code, value) => ({ code: { system: USAGE, code }, ...value });
const dependsOn = (...canonicals) => ({
  relatedArtifact: canonicals.map((resource) => ({ type: 'depends-on', resource })),
});
const LONG = `${'Long words. '.repeat(4200)}Needle`;

const RESOURCES = [
  library({
    id: 'one',
    url: `${BASE}/Common`,
    name: 'Common',
    title: 'Élan Vital',
    status: 'active',
    date: '2023-05-17',
    meta: { tag: [{ system: 'urn:tags', code: 'a,b' }] },
    identifier: [{ system: 'urn:ids', value: 'A1' }],
    useContext: [
      context('age', { valueRange: { low: years(18), high: years(65) } }),
      context('focus', {
        valueCodeableConcept: {
          coding: [{ system: 'urn:focus', code: 'dm', display: 'Diabetes' }],
        },
      }),
    ],
  }),
  library({
    id: 'two',
    url: `${BASE}/Common`,
    version: '2.0.0',
    name: 'Common',
    title: 'elan',
    status: 'active',
    date: '2024',
    description: LONG,
    identifier: [{ value: 'A1' }],
    useContext: [
      context('age', { valueQuantity: years(5.4) }),
      context('user', { valueCodeableConcept: { coding: [{ system: 'urn:focus', code: 'dm' }] } }),
    ],
  }),
  library({
    id: 'pinned',
    url: `${BASE}/sub/Pinned`,
    name: '100% Pinned',
    title: undefined,
    date: '2024-03-01T23:30:00-05:00',
    meta: { profile: ['urn:profile|1'] },
    ...dependsOn(`${BASE}/Common|1.0.0`),
    content: [attachment('text/cql', 'define "Has HiddenGem": a"b OR')],
  }),
  library({
    id: 'floating',
    url: `${BASE}/sub/Floating`,
    name: '100 Floating',
    title: 'Zed',
    effectivePeriod: { start: '2020' },
    ...dependsOn(`${BASE}/Common`, `${BASE}/sub/Pinned`),
  }),
  {
    resourceType: 'Measure',
    id: 'measure',
    url: `${BASE}/Measure`,
    name: 'CommonMeasure',
    status: 'draft',
    publisher: 'Others',
    library: [`${BASE}/sub/Floating`],
  },
  {
    resourceType: 'CarePlan',
    id: 'plan',
    status: 'active',
    intent: 'plan',
    subject: { reference: 'Patient/p' },
    instantiatesCanonical: [`${BASE}/Measure|1`],
  },
  {
    resourceType: 'NutritionOrder',
    id: 'order',
    status: 'active',
    intent: 'order',
    patient: { reference: 'Patient/p' },
    dateTime: '2024',
    instantiatesCanonical: [`${BASE}/Measure`],
    extension: [
      {
        url: 'http://hl7.org/fhir/StructureDefinition/artifact-name',
        valueString: 'NamedByExtension',
      },
    ],
  },
  { resourceType: 'Patient', id: 'p' },
  {
    resourceType: 'RiskAssessment',
    id: 'risk',
    status: 'final',
    subject: { reference: 'Patient/p' },
    prediction: [{ probabilityDecimal: 0.36 }],
  },
];

describeOnBothDatabases('search', (database) => {
  const server = useServer({ database });
  beforeAll(async () => {
    for (const resource of RESOURCES)
      expect(
        (await server.admin.put(`${resource.resourceType}/${resource.id}`, resource)).status,
      ).toBe(201);
  });
  const idsIn = (bundle, mode) =>
    resourcesIn(bundle, mode)
      .map(({ id }) => id)
      .join(' ');
  const search = (query, headers) =>
    server.anonymous.get(query.replaceAll('%', '%25').replaceAll('BASE', BASE), {}, headers);

  test.each([
    ['Library?url=BASE/Common', 'one two'],
    ['Library?url=BASE/Common|1.0.0', 'one'],
    ['Library?url=BASE/Comm', ''],
    ['Library?url:below=BASE/sub', 'pinned floating'],
    ['Library?url:above=BASE/Common/more', 'one two'],
    ['Library?version=2.0.0&status=active', 'two'],
    ['Library?_id=one,floating', 'one floating'],
    ['Library?status:not=active', 'pinned floating'],
    ['Library?status=http://hl7.org/fhir/publication-status|draft', 'pinned floating'],
    ['Library?title=ELAN', 'one two'],
    ['Library?title:exact=elan', 'two'],
    ['Library?title:contains=vit', 'one'],
    ['Library?title:missing=true', 'pinned'],
    ['Library?name=100%', 'pinned'],
    ['Library?name=1_0', ''],
    ["Library?name=' OR 1=1 --", ''],
    ['Library?name=Common&name=100', ''],
    ['Library?description:contains=needle', 'two'],
    [`Library?description=${LONG.slice(0, 400)}`, 'two'],
    [`Library?description=${LONG.slice(0, 400)}x`, ''],
    ['Library?identifier=A1', 'one two'],
    ['Library?identifier=urn:ids|', 'one'],
    ['Library?identifier=|A1', 'two'],
    ['Library?identifier=a1', ''],
    ['Library?context:text=diab', 'one'],
    ['Library?content-type:below=text', 'pinned'],
    ['Library?_tag=urn:tags|a\\,b', 'one'],
    ['Library?_profile=urn:profile', 'pinned'],
    ['Library?date=2024', 'two pinned'],
    ['Library?date=2024-03-02', 'pinned'],
    ['Library?date=ge2023-05-17&date=lt2024', 'one'],
    ['Library?date=ne2024', 'one'],
    ['Library?date=gt2024-06', 'two'],
    ['Library?date=sa2023', 'two pinned'],
    ['Library?effective=gt2999', 'floating'],
    ['Library?_lastUpdated=lt2020', ''],
    ['Library?_lastUpdated=gt2020&_id=one', 'one'],
    ['Library?context-quantity=5', 'two'],
    ['Library?context-quantity=5.0', ''],
    [`Library?context-quantity=gt60|${UCUM}|a`, 'one'],
    ['Library?context-quantity=le5.4||years', 'two'],
    ['Library?context-quantity=gt1||kg', ''],
    ['Library?context-type-value=focus$dm', 'one'],
    ['Library?context-type-value=age$dm', ''],
    ['Library?context-type-quantity=age$lt10', 'two'],
    ['RiskAssessment?probability=0.4', 'risk'],
    ['RiskAssessment?probability=ge0.4', ''],
    ['Library?depends-on=BASE/Common', 'pinned floating'],
    ['Library?depends-on=BASE/Common|1.0.0', 'pinned'],
    ['Library?depends-on:below=BASE/Common|1', 'pinned'],
    ['CarePlan?instantiates-canonical=BASE/Measure', 'plan'],
    ['NutritionOrder?instantiates-canonical=BASE/Measure', 'order'],
    ['NutritionOrder?name=NamedBy', 'order'],
    ['CarePlan?patient=p&subject:Patient=p&subject=Patient/p', 'plan'],
    ['Library?_content=hiddengem', 'pinned'],
    ['Library?_text=gem has', 'pinned'],
    ['Library?_text=a"b OR', 'pinned'],
    ['Library?_text=needle,vital', 'one two'],
    ['Library?_text="*', ''],
    ['Library?_content=publication-status', ''],
    ['?name=Common', 'one two measure'],
    ['?_type=Measure,CarePlan', 'measure plan'],
    ['?status=active&_sort=_id', 'one order plan two'],
    ['Library?_sort=-date', 'two pinned one floating'],
    ['Library?_sort=title', 'two one floating pinned'],
    ['Library?_sort=status,-_lastUpdated', 'two one floating pinned'],
  ])('%s finds "%s"', async (query, ids) => {
    const { status, body } = await search(query);
    expect([status, idsIn(body), body.total, idsIn(body, 'outcome')]).toEqual([
      200,
      ids,
      ids.split(' ').filter(Boolean).length,
      '',
    ]);
    expect(resourcesIn(body, 'outcome')).toEqual([]);
  });

  test.each([
    ['Library?_id=pinned&_include=Library:depends-on', 'one'],
    ['Library?_id=floating&_include=Library:depends-on', 'two pinned'],
    ['Measure?_include=*&_include:iterate=Library:depends-on', 'floating two pinned one'],
    ['Library?_id=one&_revinclude=Library:depends-on', 'pinned'],
    ['Library?_id=two&_revinclude=Library:depends-on', 'floating'],
    [
      'Measure?_revinclude=CarePlan:instantiates-canonical&_revinclude=NutritionOrder:instantiates-canonical',
      'order',
    ],
    ['CarePlan?_include=CarePlan:subject', 'p'],
  ])('%s includes "%s"', async (query, ids) => {
    expect(idsIn((await search(query)).body, 'include')).toBe(ids);
  });

  test.each([
    'date=yesterday',
    'name:fuzzy=x',
    'status:below=draft',
    '_count=-1',
    '_sort=colour',
    '_cursor=abc',
    'title:missing=maybe',
    '_include=Library:name',
    'context-type-value=age',
    '_summary=short',
  ])('%s is refused by name', async (query) => {
    const answer = await search(`Library?${query}`);
    expect([answer.status, diagnosticsOf(answer)]).toEqual([
      400,
      expect.stringContaining(/^_?([\w-]+)/.exec(query)[1]),
    ]);
  });

  test('an unknown parameter is reported, and refused under strict handling', async () => {
    const { body } = await search('Library?colour=red&_id=one');
    expect([idsIn(body), resourcesIn(body, 'outcome')[0].issue[0].diagnostics]).toEqual([
      'one',
      expect.stringContaining('"colour"'),
    ]);
    expect(linkIn(body, 'self')).toBe(`${server.address}/fhir/r4/Library?_id=one`);
    expect((await search('Library?colour=red', { prefer: 'handling=strict' })).status).toBe(400);
  });

  test('_summary, _elements and _total shape the answer', async () => {
    expect((await search('Library?_summary=count')).body).toEqual(
      expect.not.objectContaining({ entry: expect.anything() }),
    );
    expect((await search('Library?_summary=count')).body.total).toBe(4);
    expect((await search('Library?_total=none')).body.total).toBeUndefined();
    expect(
      Object.keys(resourcesIn((await search('Library?_id=two&_elements=name')).body)[0]).sort(),
    ).toEqual(['id', 'meta', 'name', 'resourceType', 'status', 'type']);
    expect(resourcesIn((await search('Library?_id=pinned&_summary=true')).body)[0].content).toEqual(
      [{ contentType: 'text/cql' }],
    );
  });

  test('a search may be posted as a form', async () => {
    const { body } = await server.anonymous.post('Library/_search?_count=1', 'name=Common', {
      'content-type': 'application/x-www-form-urlencoded',
    });
    expect([idsIn(body), idsIn((await server.anonymous.get(linkIn(body, 'next'))).body)]).toEqual([
      'one',
      'two',
    ]);
  });

  test('GraphQL uses the same engine, and counts by type, status and publisher', async () => {
    const { artifacts } = await server.anonymous
      .data(`{ artifacts(filter: { name: "common" }, first: 2, sort: "-_id") {
      nodes { id } totalCount pageInfo { hasNextPage } counts { type { value count } status { value count } publisher { value count } } } }`);
    const counted = (most, other) => [
      { value: most, count: 2 },
      { value: other, count: 1 },
    ];
    expect(artifacts).toEqual({
      nodes: [{ id: 'two' }, { id: 'one' }],
      totalCount: 3,
      pageInfo: { hasNextPage: true },
      counts: {
        type: counted('Library', 'Measure'),
        status: counted('active', 'draft'),
        publisher: counted('Tests', 'Others'),
      },
    });
    const byParameter = await server.anonymous.data(
      '{ artifacts(filter: { text: "gem", parameters: [{ name: "date", value: "ge2024" }] }) { nodes { id } } }',
    );
    expect(byParameter.artifacts.nodes).toEqual([{ id: 'pinned' }]);
  });

  test('an edit and a delete show in search at once', async () => {
    const r5 = server.admin.on('r5');
    const stored = await r5.create(library({ title: 'Before' }));
    const totals = () =>
      Promise.all(
        ['title=before', '_text=before', 'title=after', '_text=after'].map(
          async (query) => (await r5.get(`Library?${query}`)).body.total,
        ),
      );
    await r5.put(`Library/${stored.id}`, { ...stored, title: 'After' });
    expect(await totals()).toEqual([0, 0, 1, 1]);
    await r5.delete(`Library/${stored.id}`);
    expect(await totals()).toEqual([0, 0, 0, 0]);
  });

  describe('paging while others write', () => {
    /** Follows the next links, and does `meddle` before each. */
    async function pageThrough(query, meddle) {
      const [client, seen] = [server.admin.on('r4b'), []];
      for (
        let page = (await client.get('Library', query)).body;
        ;
        page = (await client.get(linkIn(page, 'next'))).body
      ) {
        seen.push(...resourcesIn(page));
        if (linkIn(page, 'next') === undefined) return seen;
        await meddle(client, seen);
      }
    }
    const store = (resources) => server.admin.on('r4b').post('$import', resources);

    test.each(['', 'name', '-date', '-_lastUpdated'])(
      '250 with the same value, sorted by "%s", come exactly once each',
      async (sort) => {
        const [publisher, name] = [newUrl(), 'Same'];
        const originals = Array.from({ length: 250 }, () =>
          library({ publisher, name, date: '2024' }),
        );
        await store(originals);
        const seen = await pageThrough(
          { publisher, _sort: sort, _count: 40 },
          async (client, soFar) => {
            await client.create(library({ publisher, name, date: '2024' }));
            // One that was shown moves to the far end, and one that was not moves to the start.
            const unseen = (
              await client.resolve(
                originals.findLast(({ url }) => !soFar.some((shown) => shown.url === url))?.url ??
                  originals[0].url,
              )
            ).body;
            await client.put(`Library/${unseen.id}`, {
              ...unseen,
              name: `A${soFar.length}`,
              date: '2030',
            });
            await client.put(`Library/${soFar[3].id}`, {
              ...soFar[3],
              name: `Z${soFar.length}`,
              date: '2000',
            });
          },
        );
        const urls = originals.map(({ url }) => url);
        expect(
          seen
            .map(({ url }) => url)
            .filter((url) => urls.includes(url))
            .sort(),
        ).toEqual(urls.toSorted());
        expect(new Set(seen.map(({ id }) => id)).size).toBe(seen.length);
      },
    );

    test('versions come once each and in order, though new and deleted ones shift their ranks', async () => {
      const url = newUrl();
      const versions = Array.from({ length: 12 }, (_, index) => `1.${index + 5}`);
      await store(versions.toReversed().map((version) => library({ url, version })));
      const seen = await pageThrough(
        { url, _sort: 'version', _count: 3 },
        async (client, soFar) => {
          for (const patch of [1, 2])
            await client.create(library({ url, version: `0.${soFar.length}.${patch}` }));
          await client.delete(`Library/${soFar.at(-1).id}`);
        },
      );
      expect(seen.map(({ version }) => version)).toEqual(versions);
    });
  });
});
