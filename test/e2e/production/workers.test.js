import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Client } from '../../support/client.js';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { HANDED_OVER, largeCodeSystem } from '../../support/large.js';
import { startLoopback, until } from '../../support/loopback.js';
import { diagnosticsOf, library, newUrl, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const MAX_QUEUE = 3;

describeOnSqliteUnlessFull('large requests', (database) => {
  const server = useServer({
    database,
    flags: ['--workers', '1', '--max-queue', String(MAX_QUEUE), '--max-body-mb', '12'],
  });
  let large, path;
  beforeAll(async () => {
    large = await server.admin.create(largeCodeSystem());
    path = `CodeSystem/${large.id}`;
  });

  /** Gives the answer, and fails unless so many requests were handed over for it. */
  async function handedOver(count, ask) {
    let answer;
    expect(await server.increaseOf(HANDED_OVER, async () => (answer = await ask()))).toBe(count);
    return answer;
  }

  /** Begins a request whose body is sent by the test. Gives it, with the promise of its answer. */
  function begin({ token }, method, target, headers = {}) {
    const sending = request(`${server.address}/fhir/r4/${target}`, {
      method,
      agent: false,
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
    });
    const answer = once(sending, 'response').then(async ([response]) => ({
      status: response.statusCode,
      text: await text(response),
    }));
    answer.catch(() => undefined);
    return Object.assign(sending, { answer });
  }

  test('a CodeSystem of 10 MB is written, validated and diffed on a worker', async () => {
    const first = largeCodeSystem({}, 200_000);
    const second = structuredClone({ ...first, version: '2.0.0' });
    second.concept[7].display = 'Changed';
    const ids = [];
    for (const resource of [first, second])
      ids.push((await handedOver(1, () => server.admin.create(resource))).id);
    const validated = await handedOver(1, () =>
      server.anonymous.post('CodeSystem/$validate', { ...first, count: 1 }),
    );
    expect(validated.text).toContain('CodeSystem.count');
    const { body } = await handedOver(1, () =>
      server.anonymous.get(`CodeSystem/${ids[0]}/$artifact-diff`, {
        target: `CodeSystem/${ids[1]}`,
      }),
    );
    expect(valuesIn(body, 'operation').map(({ value }) => value)).toEqual(['2.0.0', 'Changed']);
  });

  test('so is a small request about a large resource, by any API', async () => {
    const { anonymous, admin } = server;
    const xml = await handedOver(1, () => anonymous.get(path, { _format: 'xml' }));
    expect(xml.text).toContain('<code value="C9999"/>');
    expect(xml.headers).toMatchObject({ etag: 'W/"1"', 'x-content-type-options': 'nosniff' });
    const archive = await handedOver(1, () =>
      anonymous.get(`${path}/$package`, {}, { accept: 'application/tar+gzip' }),
    );
    expect(gunzipSync(archive.bytes).includes('Invented finding 9999')).toBe(true);
    const found = await handedOver(1, () =>
      anonymous.get('CodeSystem/$lookup', { system: large.url, code: 'C77' }),
    );
    expect(valuesIn(found.body, 'display')).toEqual(['Invented finding 77']);
    const { id } = await admin.create(largeCodeSystem());
    const patch = [{ op: 'add', path: '/title', value: 'Patched' }];
    const patched = await handedOver(1, () =>
      admin.request('PATCH', `CodeSystem/${id}`, patch, {
        'content-type': 'application/json-patch+json',
      }),
    );
    expect([patched.body.title, patched.body.meta.versionId]).toEqual(['Patched', '2']);
    const query = `{ artifactDiff(source: "CodeSystem/${id}/_history/1", target: "CodeSystem/${id}") { changes { path } } }`;
    expect(await handedOver(1, () => anonymous.data(query))).toEqual({
      artifactDiff: { changes: [{ path: 'CodeSystem.title' }] },
    });
  });

  test('so is one that binds many references, though it parses no resource', async () => {
    const needing = (count) =>
      server.admin.create(
        library({
          relatedArtifact: Array.from({ length: count }, () => ({
            type: 'depends-on',
            resource: newUrl(),
          })),
        }),
      );
    for (const [count, requests] of [
      [100, 0],
      [1000, 1],
    ]) {
      const query = `{ artifact(type: "Library", id: "${(await needing(count)).id}") { dependencies { status } } }`;
      const { artifact } = await handedOver(requests, () => server.anonymous.data(query));
      expect(artifact.dependencies).toEqual(Array(count).fill({ status: 'missing' }));
    }
  });

  test('small requests, and those that only pass stored bytes on, stay on the main thread', async () => {
    await handedOver(0, async () => {
      const { id } = await server.admin.create(library());
      expect((await server.anonymous.get(`Library/${id}/$validate`)).status).toBe(200);
      expect((await server.anonymous.resolve(large.url)).body).toEqual(large);
    });
  });

  test('a body that proves large only as it arrives or is unpacked is stored whole, once', async () => {
    const [chunked, packed] = [largeCodeSystem(), largeCodeSystem()];
    await handedOver(2, async () => {
      const sending = begin(server.admin, 'POST', 'CodeSystem');
      for (const piece of JSON.stringify(chunked).match(/.{1,30000}/g)) sending.write(piece);
      expect((await sending.end().answer).status).toBe(201);
      const gzip = { 'content-encoding': 'gzip' };
      await server.admin.post('CodeSystem', gzipSync(JSON.stringify(packed)), gzip);
    });
    for (const { url, concept } of [chunked, packed])
      expect((await server.admin.resolve(url)).body).toMatchObject({
        concept,
        meta: { versionId: '1' },
      });
  });

  test.each(['transaction', 'batch'])(
    'a %s that writes, and then meets large work, writes once, on a worker',
    async (type) => {
      const resource = library({ url: undefined, name: `Once${type}` });
      const entry = [
        { resource, request: { method: 'POST', url: 'Library' } },
        { request: { method: 'GET', url: `${path}?_elements=url` } },
      ];
      const { body } = await handedOver(1, () =>
        server.admin.post('', { resourceType: 'Bundle', type, entry }),
      );
      expect(body.entry.map(({ response }) => parseInt(response.status))).toEqual([201, 200]);
      expect((await server.admin.get('Library', { name: resource.name })).body.total).toBe(1);
    },
  );

  test('several mutations in one operation run on a worker, and one alone does not', async () => {
    const create = (alias) =>
      `${alias}: createToken(user: "${alias}", role: "reader") { __typename }`;
    await handedOver(0, () => server.admin.data(`mutation { __typename ${create('alone')} }`));
    await handedOver(1, () => server.admin.data(`mutation { ${create('one')} ${create('two')} }`));
    const { tokens } = await server.admin.data('{ tokens { user } }');
    const users = tokens.map(({ user }) => user).filter((it) => /^(alone|one|two)$/.test(it));
    expect(users.sort()).toEqual(['alone', 'one', 'two']);
  });

  test('a worker acts as the caller, refuses as the main thread does, and keeps the request id', async () => {
    const [author, reader] = [
      await server.user('author', 'large-author'),
      await server.user('reader'),
    ];
    const { id } = await author.create(largeCodeSystem());
    const audit = await server.admin.get('/api/audit', { user: 'large-author' });
    expect(audit.text).toContain(id);
    const refusals = await handedOver(0, async () => [
      await reader.post('CodeSystem', largeCodeSystem()),
      await server.anonymous.post('CodeSystem', largeCodeSystem()),
      await new Client(server.address, 'wrong').post('CodeSystem', largeCodeSystem()),
    ]);
    expect(refusals.map(({ status }) => status)).toEqual([403, 401, 401]);
    const invalid = await author.post('CodeSystem', largeCodeSystem({ nonsense: 1 }), {
      'x-request-id': 'mine-1',
    });
    expect([invalid.status, invalid.headers['x-request-id']]).toEqual([422, 'mine-1']);
    const endless = begin(author, 'POST', 'CodeSystem', { connection: 'keep-alive' });
    endless.write(Buffer.alloc(13 * 2 ** 20, ' '));
    expect(await endless.answer).toEqual({ status: 413, text: expect.stringContaining('12 MB') });
    endless.destroy();
  });

  test('what one thread writes, every other sees at once', async () => {
    const url = newUrl('CodeSystem');
    const versions = async () => [
      (await server.anonymous.resolve(url)).body.version,
      (await server.anonymous.resolve(url, { _elements: 'version' })).body.version,
      (await server.admin.resolve(url, { _elements: 'version' })).body.version,
    ];
    for (const [version, concepts] of [['1.0.0'], ['2.0.0'], ['3.0.0', 1]]) {
      await server.admin.create(largeCodeSystem({ url, version, status: 'active' }, concepts));
      expect([await versions(), await versions()]).toEqual(Array(2).fill(Array(3).fill(version)));
    }
  });

  test("an event of a worker's write is sent once", async () => {
    const receiver = await startLoopback(() => [200]);
    const hook = { url: receiver.address, events: ['retired'] };
    const { id } = (await server.admin.post('/api/webhooks', hook)).body;
    const active = await server.admin.create(largeCodeSystem({ status: 'active' }));
    await handedOver(1, () => server.admin.operate(active, 'retire'));
    await until(() => receiver.requests.length > 0, 10_000);
    await server.admin.delete(`/api/webhooks/${id}`);
    receiver.stop();
    expect(receiver.requests.map(({ body }) => body)).toEqual([
      expect.stringContaining(active.url),
    ]);
  });

  test.each([
    ['callers with no token', () => server.anonymous, /with no token.*--max-queue.*send a token/],
    ['one user', () => server.user('author', 'flooder'), /of yours.*--max-queue/],
  ])('a flood by %s gets 429, and keeps no writer waiting', async (_, callerOf, message) => {
    const [caller, body] = [await callerOf(), JSON.stringify(largeCodeSystem())];
    const hold = () => {
      const sending = begin(caller, 'POST', 'CodeSystem/$validate', {
        'content-length': body.length,
      });
      sending.write(body.slice(0, 10));
      return sending;
    };
    const count = async () =>
      Number(
        new RegExp(`^${HANDED_OVER} (\\d+)`, 'm').exec(
          (await server.anonymous.get('/metrics')).text,
        )[1],
      );
    const before = await count();
    const [abandoned, ...held] = Array.from({ length: MAX_QUEUE }, hold);
    await until(async () => (await count()) === before + MAX_QUEUE, 10_000);

    const refused = await caller.get(path, { _format: 'json', _elements: 'url' });
    expect([refused.status, refused.headers['retry-after']]).toEqual([429, '1']);
    expect(diagnosticsOf(refused)).toMatch(message);
    expect((await caller.resolve(large.url)).status).toBe(200);
    expect((await server.admin.post('CodeSystem', largeCodeSystem())).status).toBe(201);

    abandoned.destroy();
    const answers = await Promise.all(held.map((sending) => sending.end(body.slice(10)).answer));
    expect(answers.map(({ status }) => status)).toEqual([200, 200]);
    // Every place is free again, also that of the client who left.
    const asks = () =>
      Array.from({ length: MAX_QUEUE }, () => caller.get(path, { _elements: 'url' }));
    await until(
      async () => (await Promise.all(asks())).every(({ status }) => status === 200),
      10_000,
    );
  });
});
