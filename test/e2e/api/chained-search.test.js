import { describeOnBothDatabases } from '../../support/databases.js';
import { inInputs } from '../../support/inputs.js';
import { SHAREABLE, Team } from '../../support/releasing.js';
import { diagnosticsOf, library, linkIn, resourcesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const BASE = 'http://example.org/h/Library';
const ALGORITHM = 'http://hl7.org/fhir/StructureDefinition/artifact-versionAlgorithm';
const LONG = `${BASE}/${'long'.repeat(60)}`;

const released = (id, name, version, needs = [], fields = {}) =>
  library({
    id,
    url: `${BASE}/${name}`,
    name,
    version,
    status: 'active',
    ...(needs.length > 0 && {
      relatedArtifact: needs.map((it) => ({ type: 'depends-on', resource: `${BASE}/${it}` })),
    }),
    ...fields,
  });
const shortestIsNewest = {
  extension: [{ url: ALGORITHM, valueString: '%version1.length() - %version2.length()' }],
};

const VERSIONS_OF_X = [
  released('x9', 'X', '1.9.0', [], { title: 'Blood Pressure (HomeReadings)' }),
  released('x10', 'X', '1.10.0', ['Other'], { title: 'Pressure', description: 'Blood. Invented.' }),
  released('x2', 'X', '2.0.0', [], { meta: { profile: ['urn:profile:a|1.10.0'] } }),
];
const RESOURCES = [
  ...VERSIONS_OF_X,
  released('xylophone', 'Xylophone', '1.0.0'),
  released('hidden', 'Hidden', '1.0.0', ['Xylophone', 'Logic|2.1.0'], { status: 'draft' }),
  released('on-9', 'On9', '1.0.0', ['X|1.9.0']),
  released('on-10', 'On10', '1.0.0', ['X|1.10.0']),
  released('on-range', 'OnRange', '1.0.0', ['X|1.x']),
  released('on-latest', 'OnLatest', '1.0.0', ['X']),
  released('on-part', 'OnPart', '1.0.0', ['X/part']),
  released('on-xylophone', 'OnXylophone', '1.0.0', ['Xylophone|1.0.0']),
  released('on-hidden', 'OnHidden', '1.0.0', ['Hidden|1.0.0']),
  released('long-a', 'LongA', '1', [], { url: `${LONG}/a` }),
  released('long-b', 'LongB', '1', [], { url: `${LONG}/ab` }),
  released('on-long', 'OnLong', '1', [`${'long'.repeat(60)}/a`]),
  released('odd-short', 'Odd', 'a', [], shortestIsNewest),
  released('odd-long', 'Odd', 'ccc', [], shortestIsNewest),
  released('oid', 'Oid', '1', [], { url: 'urn:oid:1.2.34' }),
  { resourceType: 'Organization', id: 'ward', name: 'Invented Ward' },
  {
    resourceType: 'Patient',
    id: 'p',
    name: [{ family: 'Invented', given: ['Ada'] }],
    managingOrganization: { reference: 'Organization/ward' },
  },
  { resourceType: 'Group', id: 'p', type: 'person', actual: true },
  ...['Patient', 'Group'].map((type) => ({
    resourceType: 'Observation',
    id: `of-${type.toLowerCase()}`,
    status: 'final',
    code: { text: 'Invented' },
    subject: { reference: `${type}/p` },
  })),
];

describeOnBothDatabases('search along links', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released'] });
  beforeAll(async () => {
    await server.command('import', '--as-released', inInputs('chained-search'));
    for (const [fhir, resources] of Object.entries({ r4: RESOURCES, r5: VERSIONS_OF_X })) {
      for (const resource of resources) {
        const { status } = await server.admin
          .on(fhir)
          .put(`${resource.resourceType}/${resource.id}`, resource);
        expect(status).toBe(201);
      }
    }
  });
  const idsIn = (bundle, mode) =>
    resourcesIn(bundle, mode)
      .map(({ id }) => id)
      .sort()
      .join(' ');
  const ask = (query, client = server.admin) =>
    client.get(
      query.replaceAll('BASE', BASE).replaceAll('LONG', LONG),
      {},
      { prefer: 'handling=strict' },
    );
  async function found(query, client) {
    const { status, body, text } = await ask(query, client);
    if (status !== 200) throw new Error(text);
    expect(body.total).toBe(resourcesIn(body).length);
    return idsIn(body);
  }

  test.each([
    ['Measure?depends-on:Library.name=Logic', 'First'],
    ['Library?_has:Measure:depends-on:identifier=m-1', 'logic-a'],
    ['Measure?depends-on.name=Logic,Other', 'First Second'],
    ['Measure?depends-on.name:exact=logic', ''],
    ['Measure?depends-on.version=2.1.0', ''],
    ['Measure?depends-on.name=Logic&depends-on.name=Other', ''],
    ['Measure?depends-on.name=Logic,Other&name=Second', 'Second'],
    ['Measure?depends-on:ValueSet.name=Logic', ''],
    ['Library?depends-on._id=x2', 'on-latest'],
    ['Library?depends-on._id=x10', 'on-10 on-range'],
    ['Library?depends-on.depends-on:Library.name=Other', 'on-10 on-range'],
    ['Library?depends-on.title:text=pressure blood', 'on-9'],
    ['Library?depends-on.url:above=BASE/X|1.9.0', 'on-10 on-latest on-range'],
    ['Library?depends-on._text=homereadings', 'on-9'],
    ['Library?depends-on.name=LongA', 'on-long'],
    ['Library?depends-on.name=LongB', ''],
    ['Library?_has:Library:depends-on:_id=on-latest', 'x2'],
    ['Library?_has:Library:depends-on:_has:Library:depends-on:name=OnRange', 'Other'],
    ['Library?_has:Library:depends-on:depends-on.name=Logic', 'logic-b xylophone'],
    ['Library?depends-on._has:Measure:depends-on:name=Second', 'x10'],
    ['?depends-on.name=Other', 'Second x10'],
    ['Observation?subject._id=p', 'of-group of-patient'],
    ['Observation?subject:Patient._id=p', 'of-patient'],
    ['Observation?subject.organization.name=invented', 'of-patient'],
    ['Observation?subject:Patient.birthdate:missing=true', 'of-patient'],
    ['Group?_has:Observation:subject:_id=of-patient', ''],
    ['Organization?_has:Patient:organization:_has:Observation:subject:status=final', 'ward'],

    ['Library?depends-on:below=BASE/X', 'on-10 on-9 on-latest on-part on-range'],
    ['Library?depends-on:below=BASE/X/', 'on-part'],
    ['Library?depends-on:above=BASE/X/part/more', 'on-10 on-9 on-latest on-part on-range'],
    ['Library?url:below=BASE/X', 'x10 x2 x9'],
    ['Library?url:above=BASE/Xylophone', 'xylophone'],
    ['Library?url:below=LONG/a', 'long-a'],
    ['Library?url:above=LONG/ab/c', 'long-b'],
    ['Library?url:below=urn:oid:1.2', 'oid'],
    ['Library?url:below=urn:oid:1.2.3', ''],
    ['Library?_profile:below=urn:profile:a', 'x2'],
    ['Library?_profile:above=urn:profile:a|1.9.0', 'x2'],
    ['Library?_profile:below=urn:profile:a|1.9.0', ''],
    ['Library?url:below=BASE/X|1.10.0', 'x10 x9'],
    ['Library?url:above=BASE/X|1.9.0', 'x10 x2'],
    ['Library?url:below=BASE/X|1', 'x10 x9'],
    ['Library?url:below=BASE/X|2', 'x2'],
    ['Library?url:below=BASE/X|1.1', ''],
    ['Library?url:below=BASE/X|1.9.0,BASE/Xylophone', 'x9 xylophone'],
    ['Library?url:above=BASE/Odd|bb', 'odd-short'],
    ['Library?depends-on:below=BASE/X|1.9.5', 'on-9'],
    ['Library?depends-on:below=BASE/X|1', 'on-10 on-9 on-range'],
    ['Library?depends-on:above=BASE/X|1.9.0', 'on-10'],

    ['Library?title:text=PRESS', 'x10 x9'],
    ['Library?title:text=pressure blood', 'x9'],
    ['Library?title:text=readings,other', 'Other x9'],
    ['Library?title:text=essure', ''],
    ['Library?title:text=*', ''],
    ['Patient?name:text=ada invented', 'p'],
  ])('%s finds "%s"', async (query, ids) => {
    expect(await found(query)).toBe(ids);
  });

  test('in R5, :below leaves out the version itself', async () => {
    expect(await found('Library?url:below=BASE/X|1.10.0', server.admin.on('r5'))).toBe('x9');
  });

  test.each(['x9', 'x10', 'x2', 'on-9', 'on-range', 'on-latest'])(
    'a chain and an include agree on %s',
    async (id) => {
      const included = async (name) =>
        idsIn((await ask(`Library?_id=${id}&${name}=Library:depends-on`)).body, 'include');
      expect(await found(`Library?depends-on._id=${id}`)).toBe(await included('_revinclude'));
      expect(await found(`Library?_has:Library:depends-on:_id=${id}`)).toBe(
        await included('_include'),
      );
    },
  );

  test.each([
    ['Library?depends-on.name=Hidden', 'on-hidden'],
    ['Library?depends-on.depends-on.name=Xylophone', 'on-hidden'],
    ['Library?_has:Library:depends-on:name=Hidden', 'logic-b xylophone'],
    ['Library?_has:Library:depends-on:_has:Library:depends-on:name=OnHidden', 'logic-b xylophone'],
    ['Library?name:text=hidden&status=draft', 'hidden'],
    ['Library?url:above=BASE/Hidden|0.1.0', 'hidden'],
  ])('%s matches through a draft only for those who see drafts', async (query, ids) => {
    expect([await found(query), await found(query, server.anonymous)]).toEqual([ids, '']);
  });

  test('a chain is paged, sorted and counted', async () => {
    const query = 'Library?depends-on.url=BASE/X';
    expect((await ask(`${query}&_summary=count`)).body.total).toBe(4);
    const first = (await ask(`${query}&_sort=-name&_count=3`)).body;
    const second = (await ask(linkIn(first, 'next'))).body;
    expect([idsIn(first), idsIn(second), second.total]).toEqual([
      'on-9 on-latest on-range',
      'on-10',
      4,
    ]);
  });

  test('GraphQL takes a chain among its parameters', async () => {
    const { artifacts } = await server.admin.data(`{
      artifacts(filter: { parameters: [{ name: "depends-on:Library.name", value: "Other" }] }, sort: "_id") {
        totalCount nodes { id } counts { status { value count } }
      }
    }`);
    expect(artifacts).toEqual({
      totalCount: 2,
      nodes: [{ id: 'Second' }, { id: 'x10' }],
      counts: { status: [{ value: 'active', count: 2 }] },
    });
  });

  test('a conditional write follows a chain, also to what its transaction has written', async () => {
    const client = server.admin.on('r4b');
    const put = (url, resource) => ({ resource, request: { method: 'PUT', url } });
    const [needed, user] = [
      released('a', 'Needed', '1'),
      released('b', 'User', '1', ['Needed']),
    ].map((it) => ({ ...it, status: 'draft' }));
    const entry = [
      put('Library/a', needed),
      put('Library/b', user),
      { request: { method: 'GET', url: 'Library?depends-on.name=Needed' } },
    ];
    const { body } = await client.post('', { resourceType: 'Bundle', type: 'transaction', entry });
    expect(idsIn(body.entry[2].resource)).toBe('b');
    const updated = await client.put('Library?depends-on.name=Needed', {
      ...user,
      id: undefined,
      title: 'Found',
    });
    expect([updated.status, updated.body.id]).toEqual([200, 'b']);
    expect((await client.delete('Library?depends-on.colour=red')).status).toBe(400);
  });

  test.each([
    [`${'depends-on.'.repeat(5)}_has:Library:depends-on:name=x`, 400, 'limit of 5 links'],
    [
      Array(5)
        .fill(`${'depends-on.'.repeat(5)}name=x`)
        .join('&'),
      413,
      '20 links',
    ],
    ['_has:Measure:depends-on=x', 400, '_has:TYPE:REFERENCE-PARAMETER:PARAMETER'],
    ['_has:Mesure:depends-on:name=x', 400, '"Mesure" is not a resource type'],
    ['_has:Measure:name:name=x', 400, '"name" is no reference parameter'],
    ['_has:Observation:subject:patient:Library.name=x', 400, 'patient refers to no Library'],
    ['depends-on:Library.colour=x', 400, '"depends-on:Library.colour" is unknown'],
    ['depends-on:Library.date=soon', 400, '"soon" is not a date'],
    [`url:above=${'a/'.repeat(200)}`, 413, '100 segments'],
  ])('%s is refused', async (query, status, message) => {
    const answer = await ask(`Library?${query}`);
    expect([answer.status, diagnosticsOf(answer)]).toEqual([
      status,
      expect.stringContaining(message),
    ]);
  });

  test("a release's bare url leads to the version that it is locked to, and not to the latest", async () => {
    const first = await server.admin.create(library({ version: '1.0.0', status: 'active' }));
    const relatedArtifact = [{ type: 'depends-on', resource: first.url }];
    const team = await Team.of(server);
    const user = await team.createAndRelease(library({ ...SHAREABLE, relatedArtifact }));
    const second = await server.admin.create({ ...first, version: '2.0.0' });

    const own = `Library?_id=${user.id}`;
    expect(await found(`${own}&depends-on.version=1.0.0`)).toBe(user.id);
    expect(await found(`${own}&depends-on.version=2.0.0`)).toBe('');
    expect(await found(`Library?_has:Library:depends-on:_id=${user.id}`)).toBe(first.id);
    const included = async (query) => idsIn((await ask(query)).body, 'include');
    expect(await included(`${own}&_include=Library:depends-on`)).toBe(first.id);
    expect(await included(`Library?_id=${second.id}&_revinclude=Library:depends-on`)).toBe('');
    const query = '{ relatedArtifact(type: "depends-on") { _resource { resource { id } } } }';
    expect((await server.admin.get(`Library/${user.id}/$graphql`, { query })).text).toContain(
      first.id,
    );
  });
});
