import { createHash, randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  attachment,
  contentOf,
  diagnosticsOf,
  library,
  newUrl,
  resourcesIn,
} from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const statusesOf = (answers) => answers.map(({ status }) => status).sort();

describeOnBothDatabases('storing', (database) => {
  const server = useServer({ database });

  test('what goes in comes out, with only the id and meta changed', async () => {
    const sent = library({
      meta: { tag: [{ code: 'kept' }], versionId: '77' },
      text: {
        status: 'generated',
        div: '<div xmlns="http://www.w3.org/1999/xhtml"> é\n &amp; 𝒳 </div>',
      },
      extension: [{ url: 'http://example.org/unknown', valueString: 'kept' }],
      _name: { extension: [{ url: 'http://example.org/on-primitive', valueBoolean: false }] },
      content: [{ contentType: 'text/plain', data: 'YWJj\r\nZGVm' }],
    });
    const created = await server.admin.post('Library', { ...sent, id: 'ignored' });
    expect(created.status).toBe(201);
    expect(created.body.id).not.toBe('ignored');
    expect(created.headers).toMatchObject({
      etag: 'W/"1"',
      location: `${server.address}/fhir/r4/Library/${created.body.id}/_history/1`,
    });
    expect(contentOf((await server.anonymous.get(`Library/${created.body.id}`)).body)).toEqual(
      contentOf(sent),
    );
  });

  test.each(['0.700', '1.0', '12345678901234567890', '1.50e-7'])(
    'the decimal %s keeps its digits in JSON, XML and GraphQL',
    async (digits) => {
      const r5 = server.admin.on('r5');
      const url = newUrl('Evidence');
      const text = `{"resourceType":"Evidence","url":"${url}","status":"draft","variableDefinition":[{"variableRole":{"text":"outcome"}}],"statistic":[{"quantity":{"value":${digits}}}]}`;
      expect((await r5.post('Evidence', text)).status).toBe(201);
      expect((await r5.resolve(url)).text).toContain(`"value":${digits}}`);
      expect((await r5.resolve(url, { _format: 'xml' })).text).toContain(
        `<value value="${digits}"/>`,
      );
      const query = `{ resolve(canonical: "${url}", fhir: R5) { resource ... on Evidence { statistic { quantity { value } } } } }`;
      expect((await r5.post('/graphql', { query })).text.split(`"value":${digits}}`)).toHaveLength(
        3,
      );

      const mutation =
        'mutation($resource: JSON!) { createArtifact(resource: $resource, fhir: R5) { resource } }';
      const written = await r5.post(
        '/graphql',
        `{"query":"${mutation}","variables":{"resource":${text.replace(url, newUrl())}}}`,
      );
      expect(written.text).toContain(`"value":${digits}}`);
    },
  );

  test('a 12 MB attachment is stored and returned whole', async () => {
    const bytes = randomBytes(12 * 2 ** 20);
    const hash = createHash('sha1').update(bytes).digest('base64');
    const { id } = await server.admin.create(
      library({ content: [{ ...attachment('application/pdf', bytes), size: bytes.length, hash }] }),
    );
    expect((await server.admin.get(`Library/${id}/$content`)).bytes.equals(bytes)).toBe(true);
  });

  test.each([
    ['an unknown element', { titel: 'x' }, 'Library.titel'],
    ['a wrong JSON type', { name: 5 }, 'Library.name'],
    ['an object for a list', { content: {} }, 'Library.content'],
    ['a missing element', { type: undefined }, 'Library.type'],
    ['a day that does not exist', { date: '2023-02-29' }, 'Library.date'],
    ['a code outside its value set', { status: 'published' }, 'Library.status'],
    [
      'data that is not base64',
      { content: [{ contentType: 'text/cql', data: 'a*b=' }] },
      'Library.content[0].data',
    ],
    [
      'data that is cut short',
      { content: [{ contentType: 'text/cql', data: 'YWJjZ' }] },
      'Library.content[0].data',
    ],
    [
      'a wrong size',
      { content: [{ ...attachment('text/cql', 'abc'), size: 4 }] },
      'Library.content[0].size',
    ],
    [
      'a wrong hash',
      { content: [{ ...attachment('text/cql', 'abc'), hash: 'YWJj' }] },
      'Library.content[0].hash',
    ],
    [
      'a broken invariant',
      { effectivePeriod: { start: '2024', end: '2020' } },
      'Library.effectivePeriod',
    ],
    ['a version too long to index', { version: 'v'.repeat(256) }, 'Library.version'],
    ['a NUL in the version', { version: 'a\0b' }, 'Library.version'],
  ])('%s gets 422 at that element, and nothing is stored', async (_, fields, path) => {
    const sent = library(fields);
    const { status, body } = await server.admin.post('Library', sent);
    expect([status, body.issue[0].expression]).toEqual([422, [path]]);
    expect((await server.admin.resolve(sent.url)).status).toBe(404);
  });

  test.each([
    ['broken JSON', '{"resourceType": "Library",\n "name": }', 400, /line 2, column 10/],
    [
      'a key that is there twice',
      '{"resourceType":"Library",\n"name":"a","name":"b"}',
      400,
      /line 2, column 12.*twice/,
    ],
    ['a comment', '{\n// why\n}', 400, /line 2, column 1.*comments/],
    ['a trailing comma', '{"resourceType":"Library",}', 400, /line 1, column 26.*trailing comma/],
    ['another resource type', '{"resourceType":"Patient"}', 400, /Patient.*Library/],
    ['a list', '[]', 400, /resourceType/],
    ['no body', '', 400, /no body/],
    ['nesting past the limit', '['.repeat(200), 413, /128 levels/],
  ])('%s gets an outcome that names the cause', async (_, text, status, cause) => {
    const answer = await server.admin.post('Library', text);
    expect(answer.status).toBe(status);
    expect(diagnosticsOf(answer)).toMatch(cause);
  });

  test.each([
    ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`), {}],
    ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'), {}],
    [
      'a declared code page',
      (text) => Buffer.from(text, 'latin1'),
      { 'content-type': 'application/json; charset=ISO-8859-1' },
    ],
    ['plain application/json', (text) => text, { 'content-type': 'application/json' }],
    ['gzip', (text) => gzipSync(text), { 'content-encoding': 'gzip' }],
  ])('a body with %s is stored as a clean one is', async (_, encode, headers) => {
    const sent = library({ title: 'Café' });
    expect(
      contentOf((await server.admin.post('Library', encode(JSON.stringify(sent)), headers)).body),
    ).toEqual(sent);
  });

  test('an update makes a revision, the same content makes none, and a stale If-Match gets 412', async () => {
    const first = await server.admin.create(library());
    const path = `Library/${first.id}`;
    const second = await server.admin.put(
      path,
      { ...first, title: 'Second' },
      { 'if-match': 'W/"1"' },
    );
    expect([second.status, second.headers.etag]).toEqual([200, 'W/"2"']);
    expect((await server.admin.put(path, second.body)).headers.etag).toBe('W/"2"');
    expect(
      (await server.admin.put(path, { ...first, title: 'Lost' }, { 'if-match': 'W/"1"' })).status,
    ).toBe(412);
    expect((await server.admin.get(path)).body.title).toBe('Second');
    expect((await server.admin.get(`${path}/_history/1`)).body).toEqual(first);
  });

  test('a deleted draft is gone, and frees its url and version', async () => {
    const sent = library();
    const { id } = await server.admin.create(sent);
    expect((await server.admin.delete(`Library/${id}`)).status).toBe(204);
    expect((await server.admin.get(`Library/${id}`)).status).toBe(410);
    expect((await server.admin.resolve(sent.url)).status).toBe(404);
    expect((await server.admin.post('Library', sent)).status).toBe(201);
  });

  test('an id of digits only, or one that another type uses, is kept', async () => {
    const answers = [
      await server.admin.put('Library/0042', library({ id: '0042' })),
      await server.admin.put('Patient/0042', { resourceType: 'Patient', id: '0042' }),
    ];
    expect(answers.map(({ status, body }) => [status, body.id])).toEqual([
      [201, '0042'],
      [201, '0042'],
    ]);
  });

  test('the FHIR releases are side by side', async () => {
    const sent = library();
    await server.admin.create({ ...sent, title: 'In R4' });
    await server.admin.on('r5').create({ ...sent, title: 'In R5' });
    const titles = await Promise.all(
      ['r4', 'r4b', 'r5'].map(
        async (fhir) => (await server.admin.on(fhir).resolve(sent.url)).body.title,
      ),
    );
    expect(titles).toEqual(['In R4', undefined, 'In R5']);
  });

  test('an artifact with no url is stored with a warning', async () => {
    const { status, headers } = await server.admin.post('Library', library({ url: undefined }));
    expect([status, headers.warning]).toEqual([201, expect.stringContaining('no url')]);
  });

  test('50 parallel creates of one url and version give one 201 and 49 409s', async () => {
    const sent = library();
    const answers = await Promise.all(
      Array.from({ length: 50 }, () => server.admin.post('Library', sent)),
    );
    expect(statusesOf(answers)).toEqual([201, ...Array(49).fill(409)]);
  });

  test('20 parallel conditional creates of one url and version make one artifact', async () => {
    const sent = library();
    const condition = { 'if-none-exist': `url=${sent.url}&version=1.0.0` };
    const answers = await Promise.all(
      Array.from({ length: 20 }, () => server.admin.post('Library', sent, condition)),
    );
    expect(statusesOf(answers)).toEqual([...Array(19).fill(200), 201]);
    expect(new Set(answers.map(({ body }) => body.id)).size).toBe(1);
  });

  test('writes that fail halfway beside good ones lose none that was acknowledged, even after a kill', async () => {
    const taken = await server.admin.create(library());
    const entry = (resource) => ({ resource, request: { method: 'POST', url: 'Library' } });
    const [good, undone] = ['Good', 'Undone'].map((name) =>
      Array.from({ length: 25 }, () => library({ name })),
    );
    const answers = await Promise.all(
      good.flatMap((resource, index) => [
        server.admin.post('Library', resource),
        server.admin.post('', {
          resourceType: 'Bundle',
          type: 'transaction',
          entry: [undone[index], taken].map(entry),
        }),
        server.admin.resolve(undone[index].url),
      ]),
    );
    expect(answers.map(({ status }) => status)).toEqual(good.flatMap(() => [201, 409, 404]));
    await server.halt('SIGKILL');
    await server.start();
    const stored = resourcesIn(
      (await server.admin.get('Library', { name: 'Good,Undone', _count: 100 })).body,
    );
    expect(stored.map(({ url }) => url).sort()).toEqual(good.map(({ url }) => url).sort());
  });
});

describe('limits', () => {
  const server = useServer({ flags: ['--max-body-mb', '1'] });
  const large = JSON.stringify(library({ description: 'x'.repeat(2 ** 20) }));

  test.each([
    ['as it is', large, {}],
    ['compressed', gzipSync(large), { 'content-encoding': 'gzip' }],
  ])(
    'a body past the limit, %s, gets 413 by name, and the server goes on',
    async (_, body, headers) => {
      const answer = await server.admin.post('Library', body, headers);
      expect([answer.status, diagnosticsOf(answer)]).toEqual([
        413,
        expect.stringMatching(/1 MB.*--max-body-mb/),
      ]);
      expect((await server.admin.post('Library', library())).status).toBe(201);
    },
  );

  test('a page stops at the size of a body, and links to the rest', async () => {
    const url = newUrl();
    for (const version of ['1', '2', '3'])
      await server.admin.create(library({ url, version, description: 'x'.repeat(400_000) }));
    for (const path of ['$versions', 'Library']) {
      const { body } = await server.admin.get(path, { url });
      const rest = await server.admin.get(
        body.link.find(({ relation }) => relation === 'next').url,
      );
      expect([body.total, body.entry.length, rest.body.entry.length]).toEqual([3, 2, 1]);
    }
  });

  test.each([
    ['GET', '/fhir/r6/Library', 404],
    ['GET', 'Librarry', 404],
    ['GET', 'constructor', 404],
    ['GET', 'Library/%00', 404],
    ['GET', 'Library/%E0%A4%A', 400],
    ['GET', 'Library/x/y/z/w', 404],
    ['GET', 'Library/x?colour=red', 400],
    ['GET', '$resolve?canonical=a&colour=red', 400],
    ['GET', '$resolve', 400],
    ['GET', '$resolve?canonical=a%00b', 404],
    ['GET', '$unheard-of', 404],
    ['GET', 'Patient/x/$comments', 400],
    ['GET', 'Library/x/$release', 405],
    ['GET', 'Library?_format=turtle', 406],
    ['DELETE', 'Library', 400],
    ['GET', '/nothing', 404],
  ])('%s %s gets %i and an outcome', async (method, path, status) => {
    const answer = await server.admin.request(method, path);
    expect([answer.status, answer.body.resourceType]).toEqual([status, 'OperationOutcome']);
  });
});
