import { Client as FhirClient } from 'fhir-kit-client';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  contentOf,
  diagnosticsOf,
  library,
  linkIn,
  newUrl,
  resourcesIn,
} from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const XML = 'application/fhir+xml';
const bundle = (type, ...entry) => ({ resourceType: 'Bundle', type, entry });
const post = (resource, fullUrl, request) => ({
  fullUrl,
  resource,
  request: { method: 'POST', url: resource.resourceType, ...request },
});
const statusesIn = ({ entry }) => entry.map(({ response }) => parseInt(response.status));
const uuid = (number) => `urn:uuid:00000000-0000-4000-8000-00000000000${number}`;

describeOnBothDatabases('the RESTful API', (database) => {
  const server = useServer({ database, flags: ['--cors-origin', 'https://app.example.org'] });

  test('history lists revisions newest first, at three levels, in pages', async () => {
    const client = server.admin.on('r4b');
    const first = await client.create(library());
    await client.put(`Library/${first.id}`, { ...first, title: 'Second' });
    await client.create({ resourceType: 'Patient' });
    await client.delete(`Library/${first.id}`);
    const methodsAt = async (path, query) =>
      ((await client.get(path, query)).body.entry ?? []).map(
        ({ request, resource }) => `${request.method} ${resource?.title}`,
      );
    expect(await methodsAt(`Library/${first.id}/_history`)).toEqual([
      'DELETE undefined',
      'PUT Second',
      'POST Invented',
    ]);
    expect(await methodsAt('Patient/_history')).toEqual(['POST undefined']);
    expect(await methodsAt('_history', { _since: '2999-01-01T00:00:00Z' })).toEqual([]);
    expect(await methodsAt('Library/_history', { _at: '2999' })).toEqual(['DELETE undefined']);
    const { body } = await client.get('_history', { _count: 3 });
    expect([body.total, await methodsAt(linkIn(body, 'next'))]).toEqual([4, ['POST Invented']]);
    expect((await client.get(`Library/${first.id}/_history/3`)).status).toBe(410);
  });

  test('a conditional read gives 304 until there is a new revision, and HEAD gives only headers', async () => {
    const stored = await server.admin.create(library());
    const path = `Library/${stored.id}`;
    const { headers, text } = await server.admin.request('HEAD', path);
    expect([headers.etag, text]).toEqual(['W/"1"', '']);
    expect(
      (await server.admin.get(path, {}, { 'if-modified-since': headers['last-modified'] })).status,
    ).toBe(304);
    expect((await server.admin.get(path, {}, { 'if-none-match': headers.etag })).status).toBe(304);
    await server.admin.put(path, { ...stored, title: 'New' });
    expect((await server.admin.get(path, {}, { 'if-none-match': headers.etag })).status).toBe(200);
  });

  test('a conditional update creates, then updates, and refuses several matches or an unknown parameter', async () => {
    const sent = library();
    const put = (query, resource) => server.admin.put(`Library?url=${sent.url}${query}`, resource);
    const [created, updated] = [await put('', sent), await put('', { ...sent, title: 'New' })];
    expect([created.status, updated.status, updated.body.id]).toEqual([201, 200, created.body.id]);
    expect((await put('&version=2', { ...sent, version: '2', id: created.body.id })).status).toBe(
      409,
    );
    await put('&version=2', { ...sent, version: '2' });
    expect([(await put('', sent)).status, (await put('&verison=2', sent)).status]).toEqual([
      412, 400,
    ]);
    await server.admin.delete(`Library?url=${sent.url}|2`);
    expect((await server.admin.resolve(sent.url)).body.version).toBe('1.0.0');
  });

  test('JSON Patch and FHIRPath Patch change a draft, under the checks of any write', async () => {
    const { id } = await server.admin.create(library());
    const patch = (body, headers) => server.admin.request('PATCH', `Library/${id}`, body, headers);
    const jsonPatch = (path, value, headers) =>
      patch([{ op: 'add', path, value }], {
        'content-type': 'application/json-patch+json',
        ...headers,
      });
    expect((await jsonPatch('/title', 'By JSON')).body.title).toBe('By JSON');
    const part = [
      { name: 'type', valueCode: 'replace' },
      { name: 'path', valueString: 'Library.title' },
      { name: 'value', valueString: 'By path' },
    ];
    expect(
      (await patch({ resourceType: 'Parameters', parameter: [{ name: 'operation', part }] })).body
        .title,
    ).toBe('By path');
    const refused = [
      await jsonPatch('/titel', 'x'),
      await jsonPatch('/id', 'other'),
      await jsonPatch('/title', 'x', { 'if-match': 'W/"1"' }),
      await patch({}),
    ];
    expect(refused.map(({ status }) => status)).toEqual([422, 400, 412, 400]);
  });

  test('Prefer chooses what a write answers with', async () => {
    const create = (preferred) =>
      server.admin.post('Library', library(), { prefer: `return=${preferred}` });
    expect(await create('minimal')).toMatchObject({
      status: 201,
      text: '',
      headers: { etag: 'W/"1"' },
    });
    expect((await create('OperationOutcome')).body.resourceType).toBe('OperationOutcome');
  });

  test('a transaction rewrites references between its entries, in any order, and never a canonical', async () => {
    const shared = library();
    const user = library({
      relatedArtifact: [{ type: 'depends-on', resource: shared.url }],
      subjectReference: { reference: uuid(1) },
    });
    const group = {
      resourceType: 'Group',
      type: 'person',
      actual: true,
      member: [{ entity: { reference: 'Patient/theirs' } }],
    };
    const { body } = await server.admin.post(
      '',
      bundle(
        'transaction',
        { request: { method: 'GET', url: `$resolve?canonical=${shared.url}` } },
        post(user),
        post(shared, shared.url),
        post({ ...group, member: undefined }, uuid(1)),
        post(group, 'http://elsewhere.example.org/fhir/Group/1'),
        post({ resourceType: 'Patient' }, 'http://elsewhere.example.org/fhir/Patient/theirs'),
      ),
    );
    const [resolved, storedUser, storedShared, subject, storedGroup, patient] = resourcesIn(body);
    expect(statusesIn(body)).toEqual([200, 201, 201, 201, 201, 201]);
    expect(contentOf(storedUser)).toEqual({
      ...user,
      subjectReference: { reference: `Group/${subject.id}` },
    });
    expect([contentOf(storedShared), resolved]).toEqual([shared, storedShared]);
    expect(storedGroup.member[0].entity.reference).toBe(`Patient/${patient.id}`);
  });

  test('in a transaction, conditional creates and references lead to the one resource that matches', async () => {
    const identifier = [{ value: newUrl() }];
    const condition = `identifier=${identifier[0].value}`;
    const patient = (number) =>
      post({ resourceType: 'Patient', identifier }, uuid(number), { ifNoneExist: condition });
    const plan = (reference) =>
      post({ resourceType: 'CarePlan', status: 'draft', intent: 'plan', subject: { reference } });
    const { body } = await server.admin.post(
      '',
      bundle('transaction', patient(1), patient(2), plan(uuid(2)), plan(`Patient?${condition}`)),
    );
    const [{ id }, , ...plans] = resourcesIn(body);
    expect([statusesIn(body), plans.map(({ subject }) => subject.reference)]).toEqual([
      [201, 200, 201, 201],
      [`Patient/${id}`, `Patient/${id}`],
    ]);
  });

  test('a transaction that fails names the entry and stores nothing; a batch goes on', async () => {
    const good = library();
    const entries = [
      post(good),
      post(library({ titel: 'x' })),
      { request: { method: 'GET', url: 'Library/none' } },
    ];
    const failed = await server.admin.post('', bundle('transaction', ...entries));
    expect([failed.status, failed.body.issue[0].expression]).toEqual([
      422,
      ['Bundle.entry[1].resource.titel'],
    ]);
    expect((await server.admin.resolve(good.url)).status).toBe(404);
    expect(statusesIn((await server.anonymous.post('', bundle('batch', ...entries))).body)).toEqual(
      [401, 401, 404],
    );
    expect(statusesIn((await server.admin.post('', bundle('batch', ...entries, {}))).body)).toEqual(
      [201, 422, 404, 400],
    );
  });

  test('a transaction may change a resource only once, and gets round no gate', async () => {
    const draft = await server.admin.create(library());
    const put = (resource) => ({
      resource,
      request: { method: 'PUT', url: `Library/${draft.id}` },
    });
    expect(
      (await server.admin.post('', bundle('transaction', put(draft), put(draft)))).status,
    ).toBe(400);
    expect(
      diagnosticsOf(
        await server.admin.post('', bundle('transaction', put({ ...draft, status: 'active' }))),
      ),
    ).toContain('cannot be released');
  });

  test.each(['r4', 'r4b', 'r5'])('XML goes in and out in %s, errors included', async (fhir) => {
    const client = server.admin.on(fhir);
    const url = newUrl();
    const xml = `<f:Library xmlns:f="http://hl7.org/fhir"><!-- note --><f:url value="${url}"/><f:status value="draft"/><f:type><f:text value="a &lt; b"/></f:type></f:Library>`;
    const created = await client.post('Library', xml, { 'content-type': XML });
    expect(contentOf(created.body)).toEqual({
      resourceType: 'Library',
      url,
      status: 'draft',
      type: { text: 'a < b' },
    });
    for (const answer of [
      await client.get('Library', { url }, { accept: `${XML}, */*;q=0.1` }),
      await client.resolve(url, { _format: 'xml' }),
    ]) {
      expect([answer.headers['content-type'], answer.text]).toEqual([
        `${XML}; charset=utf-8`,
        expect.stringContaining('<type><text value="a &lt; b"/></type></Library>'),
      ]);
    }
    const refused = await client.post('Library', `<!DOCTYPE x>${xml}`, {
      'content-type': XML,
      accept: XML,
    });
    expect([refused.status, refused.text]).toEqual([
      400,
      expect.stringMatching(/<OperationOutcome.*DOCTYPE/),
    ]);
  });

  test('answers are compressed on request, and open to the configured origins only', async () => {
    expect(
      (await server.admin.get('metadata', {}, { 'accept-encoding': 'gzip' })).headers[
        'content-encoding'
      ],
    ).toBe('gzip');
    const allowed = async (origin) =>
      (
        await server.anonymous.request('OPTIONS', 'Library', undefined, {
          origin,
          'access-control-request-method': 'PUT',
        })
      ).headers['access-control-allow-origin'];
    expect([
      await allowed('https://app.example.org'),
      await allowed('https://other.example.org'),
    ]).toEqual(['https://app.example.org', undefined]);
    expect((await server.anonymous.get('metadata')).headers.vary).toContain('origin');
  });

  test('fhir-kit-client creates, searches, pages and updates', async () => {
    const client = new FhirClient({
      baseUrl: `${server.address}/fhir/r4`,
      bearerToken: server.admin.token,
    });
    const url = newUrl();
    for (const version of ['1', '2', '3'])
      await client.create({ resourceType: 'Library', body: library({ url, version }) });
    const first = await client.search({
      resourceType: 'Library',
      searchParams: { url, _count: 2, _sort: 'version' },
    });
    const [last] = resourcesIn(await client.nextPage({ bundle: first }));
    await client.update({
      resourceType: 'Library',
      id: last.id,
      body: { ...last, title: 'Updated' },
    });
    expect(await client.read({ resourceType: 'Library', id: last.id })).toMatchObject({
      version: '3',
      title: 'Updated',
    });
    expect((await client.capabilityStatement()).fhirVersion).toBe('4.0.1');
  });
});

describe('what the server says of itself', () => {
  const server = useServer();
  const errorsIn = async (client, resource) =>
    (await client.post('$validate', resource)).body.issue.filter(
      ({ severity }) => severity === 'error',
    );

  test.each(['r4', 'r4b', 'r5'])(
    'in %s is valid, and every operation and parameter that it lists is served',
    async (fhir) => {
      const client = server.admin.on(fhir);
      const statement = (await client.get('metadata')).body;
      expect(await errorsIn(client, statement)).toEqual([]);
      const { operation, searchParam } = statement.rest[0].resource.find(
        ({ type }) => type === 'Library',
      );
      for (const { name, definition } of operation) {
        const { body } = await client.get(definition);
        expect([body.code, await errorsIn(client, body)]).toEqual([name, []]);
        expect(diagnosticsOf(await client.post(`Library/$${name}?unheard=1`))).toContain(
          `$${name} does not support`,
        );
      }
      for (const { name } of searchParam.filter(
        ({ name }) => !['_text', '_content'].includes(name),
      )) {
        expect([
          name,
          (
            await client.get(
              'Library',
              { [`${name}:missing`]: true },
              { prefer: 'handling=strict' },
            )
          ).status,
        ]).toEqual([name, 200]);
      }
    },
  );

  test('in OpenAPI covers the FHIR routes and the others', async () => {
    const { paths } = (await server.anonymous.get('/docs/openapi.json')).body;
    expect(Object.keys(paths)).toEqual(
      expect.arrayContaining([
        '/fhir/{release}/{type}/{id}/$release',
        '/fhir/{release}/{type}',
        '/api/tokens/{id}',
        '/graphql',
      ]),
    );
    expect(paths['/fhir/{release}/$resolve'].get.parameters).toContainEqual(
      expect.objectContaining({ name: 'canonical', required: true }),
    );
  });

  test('in OpenAPI lists a route as open only if a caller with no token may take it', async () => {
    const { paths } = (await server.anonymous.get('/docs/openapi.json')).body;
    const securityOf = (permission) =>
      Object.values(paths)
        .flatMap(Object.values)
        .find((it) => it['x-permission'] === permission).security;
    expect(['public', 'read', 'evaluate'].map(securityOf)).toEqual([
      [],
      [{ token: [] }, {}],
      [{ token: [] }],
    ]);
  });
});
