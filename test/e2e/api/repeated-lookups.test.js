import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { Client } from '../../support/client.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const LOOKUP = 'query ($url: String!) { resolve(canonical: $url) { version title } }';

const twice = async (ask) => [await ask(), await ask()];

describeOnBothDatabases('a lookup that was answered before', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released'] });

  /** Over both APIs, each asked twice. */
  const titlesFor = async (client, url) => [
    ...(await twice(async () => (await client.resolve(url)).body.title)),
    ...(await twice(async () => (await client.graphql(LOOKUP, { url })).data?.resolve?.title)),
  ];
  const always = (title) => [title, title, title, title];

  test('is not given to a caller who sees less, or whose token was revoked', async () => {
    const { url } = await server.admin.create(library({ title: 'Secret' }));
    const reader = await server.user('reader', 'leaver');
    expect(await titlesFor(reader, url)).toEqual(always('Secret'));
    expect(await titlesFor(server.anonymous, url)).toEqual(always(undefined));

    const { tokens } = await server.admin.data('{ tokens { id user } }');
    await server.admin.delete(`/api/tokens/${tokens.find(({ user }) => user === 'leaver').id}`);
    expect(await titlesFor(server.admin, url)).toEqual(always('Secret'));
    expect(await titlesFor(reader, url)).toEqual(always(undefined));
  });

  test('has the same status as the first time', async () => {
    const { url } = await server.admin.create(library());
    const body = { query: LOOKUP, variables: { url } };
    const answers = await twice(() =>
      server.admin.post('/graphql', body, { 'content-type': 'application/json' }),
    );
    expect(answers.map(({ status }) => status)).toEqual([200, 200]);
  });

  test('is not given for a token that has expired since', async () => {
    const { url } = await server.admin.create(library({ title: 'Secret' }));
    const expiresAt = new Date(Date.now() + 3000).toISOString();
    const { body } = await server.admin.post('/api/tokens', {
      user: 'brief',
      role: 'reader',
      expiresAt,
    });
    const reader = new Client(server.address, body.token);
    for (let round = 0; round < 4; round++) expect((await reader.resolve(url)).status).toBe(200);
    await pause(Date.parse(expiresAt) - Date.now() + 5);
    expect((await twice(() => reader.resolve(url))).map(({ status }) => status)).toEqual([
      401, 401,
    ]);
  });

  test('has the headers of the first answer, with a request id of its own', async () => {
    const { url } = await server.admin.create(library({ status: 'active' }));
    const [first, second] = await twice(() => server.anonymous.resolve(url));
    const lasting = ({ date, 'x-request-id': id, ...headers }) => headers;
    expect(lasting(second.headers)).toEqual(lasting(first.headers));
    expect(second.headers['x-request-id']).toMatch(/\w/);
    expect(second.headers['x-request-id']).not.toBe(first.headers['x-request-id']);
  });

  test('is found for a query that arrives in parts', async () => {
    const { url } = await server.admin.create(library({ status: 'active', title: 'Whole' }));
    const body = JSON.stringify({ query: LOOKUP, variables: { url } });
    const headers = { 'content-type': 'application/json', 'content-length': body.length };
    const titleInParts = async () => {
      const sent = request(`${server.address}/graphql`, { method: 'POST', headers });
      sent.write(body.slice(0, 20));
      await pause(20);
      const [response] = await once(sent.end(body.slice(20)), 'response');
      return (await json(response)).data.resolve.title;
    };
    expect(await twice(titleInParts)).toEqual(['Whole', 'Whole']);
  });

  test('follows an edit, a new release and a deletion', async () => {
    const draft = await server.admin.create(library({ title: 'First' }));
    const { url, id } = draft;
    expect(await titlesFor(server.admin, url)).toEqual(always('First'));
    await server.admin.put(`Library/${id}`, { ...draft, title: 'Edited' });
    expect(await titlesFor(server.admin, url)).toEqual(always('Edited'));
    await server.admin.delete(`Library/${id}`);
    expect(await titlesFor(server.admin, url)).toEqual(always(undefined));
    await server.admin.create(library({ url, status: 'active', title: 'Released' }));
    expect(await titlesFor(server.admin, url)).toEqual(always('Released'));
  });

  test('comes in the format and encoding that each request asks for', async () => {
    const description = 'Long enough to compress. '.repeat(100).trim();
    const { url } = await server.admin.create(library({ description }));
    const formOf = async (headers) => {
      const answer = await server.admin.get('$resolve', { canonical: url }, headers);
      expect(answer.text).toContain(description);
      return [answer.text[0], answer.headers['content-encoding']];
    };
    for (const [accept, encoding, form] of [
      ['application/fhir+json', 'gzip, deflate', ['{', 'gzip']],
      ['application/fhir+json', 'identity', ['{', undefined]],
      ['application/fhir+json', 'br', ['{', 'br']],
      ['application/fhir+xml', 'gzip', ['<', 'gzip']],
    ]) {
      expect(await twice(() => formOf({ accept, 'accept-encoding': encoding }))).toEqual([
        form,
        form,
      ]);
    }
  });

  test("does not stand in for one that depends on the caller's role", async () => {
    const [reader, url] = [await server.user('reader'), (await server.admin.create(library())).url];
    const query = `{ resolve(canonical: "${url}") { version } viewer { role } }`;
    const roleOf = async (client) => (await client.data(query)).viewer.role;
    expect([await roleOf(server.admin), await roleOf(reader)]).toEqual(['admin', 'reader']);
  });
});
