import { Client } from '../../support/client.js';
import { until } from '../../support/loopback.js';
import { NGINX, startNginx } from '../../support/nginx.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { describeIf } from '../../support/skipping.js';

const SLOW_ANSWERS = 'canonry_http_request_duration_seconds_count{door="fhir"}';
const SLOW_QUERIES = 'canonry_http_request_duration_seconds_count{door="graphql"}';
const ANSWERS = 'canonry_http_requests_total{door="fhir",status="2xx"}';

const exactly = ({ url, version }) => `${url}|${version}`;
const ask = (client, canonical, headers, query) =>
  client.get('$resolve', { canonical, ...query }, headers);

describe('with the default settings', () => {
  const server = useServer();
  const release = (fields) => server.admin.create(library({ status: 'active', ...fields }));

  test('a write outdates the remembered answers about its own url, and no others', async () => {
    const [one, other] = [await release(), await release()];
    const manifest = await server.admin.create(
      library({
        type: {
          coding: [
            {
              system: 'http://terminology.hl7.org/CodeSystem/library-type',
              code: 'asset-collection',
            },
          ],
        },
        relatedArtifact: [{ type: 'depends-on', resource: exactly(one) }],
      }),
    );
    const absent = library({ status: 'active' });
    const byGraphql = async (canonical) =>
      (
        await server.anonymous.data(
          'query ($canonical: String!) { resolve(canonical: $canonical) { version } }',
          { canonical },
        )
      ).resolve?.version;
    /** The versions that are given, and how many REST and GraphQL answers had to be made anew. */
    async function look() {
      let versions, queries;
      const made = await server.increaseOf(SLOW_ANSWERS, async () => {
        queries = await server.increaseOf(SLOW_QUERIES, async () => {
          versions = [
            (await ask(server.anonymous, one.url)).body.version,
            (await ask(server.anonymous, other.url)).body.version,
            (await ask(server.anonymous, one.url, {}, { manifest: manifest.url })).body.version,
            await byGraphql(one.url),
            await byGraphql(absent.url),
          ];
        });
      });
      return [versions.join(' '), made, queries];
    }
    expect(await look()).toEqual(['1.0.0 1.0.0 1.0.0 1.0.0 ', 3, 2]);
    await release();
    expect(await look()).toEqual(['1.0.0 1.0.0 1.0.0 1.0.0 ', 0, 0]);
    const newer = await release({ url: one.url, version: '2.0.0' });
    expect(await look()).toEqual(['2.0.0 1.0.0 1.0.0 2.0.0 ', 2, 1]);
    const relatedArtifact = [{ type: 'depends-on', resource: exactly(newer) }];
    await server.admin.put(`Library/${manifest.id}`, { ...manifest, relatedArtifact });
    await server.admin.create(absent);
    expect(await look()).toEqual(['2.0.0 1.0.0 2.0.0 2.0.0 1.0.0', 1, 1]);
  });

  test('an exact release has its digest as its ETag, and is not sent again until it is retired', async () => {
    const active = await release();
    const { resolve } = await server.admin.data(
      `{ resolve(canonical: "${active.url}") { digest } }`,
    );
    const etag = `W/"${resolve.digest}"`;
    const held = { 'if-none-match': `"other", ${etag}` };
    // The first answer is made, and the second is remembered.
    for (const client of [server.anonymous, server.anonymous, server.admin]) {
      const { status, text, headers } = await ask(client, exactly(active), held);
      expect([status, text, headers.etag, headers['cache-control']]).toEqual([
        304,
        '',
        etag,
        'private, no-cache',
      ]);
    }
    expect((await ask(server.anonymous, exactly(active))).body).toEqual(active);
    expect(
      (await ask(server.anonymous, exactly(active), { 'if-none-match': 'W/"1"' })).status,
    ).toBe(200);
    const xml = await ask(server.anonymous, exactly(active), {
      ...held,
      accept: 'application/fhir+xml',
    });
    expect([xml.status, xml.headers.etag]).toEqual([200, `W/"${resolve.digest}-xml"`]);

    await server.admin.operate(active, 'retire');
    const { status, body } = await ask(server.anonymous, exactly(active), held);
    expect([status, body.status]).toEqual([200, 'retired']);
  });

  test('If-Match takes that ETag and the revision number, and neither once they are outdated', async () => {
    for (const tagOf of [() => 'W/"1"', ({ headers }) => headers.etag]) {
      const active = await release();
      const condition = { 'if-match': tagOf(await ask(server.admin, exactly(active))) };
      expect((await server.admin.operate(active, 'retire', {}, condition)).status).toBe(200);
      expect((await server.admin.delete(`Library/${active.id}`, condition)).status).toBe(412);
    }
  });

  test('what can come to mean another version is never stored, and never a 304', async () => {
    const [active, draft] = [await release(), await server.admin.create(library())];
    for (const [canonical, query] of [
      [active.url],
      [`${active.url}|1.x`],
      [exactly(draft)],
      [active.url, { 'default-canonical-version': exactly(active) }],
      [exactly(active), { _comments: true }],
    ]) {
      const { status, headers } = await ask(
        server.admin,
        canonical,
        { 'if-none-match': '*' },
        query,
      );
      expect([status, headers['cache-control'], headers.etag]).toEqual([200, 'no-store', 'W/"1"']);
    }
  });
});

describeIf(NGINX, 'needs nginx, on the PATH or in /usr/sbin')('behind nginx', () => {
  const server = useServer({ flags: ['--shared-cache-seconds', '3', '--anonymous', 'released'] });
  let nginx, anonymous, admin;
  beforeAll(async () => {
    nginx = await startNginx(server.address);
    [anonymous, admin] = [new Client(nginx.address), new Client(nginx.address, server.admin.token)];
  });
  afterAll(() => nginx?.stop());

  test('an exact release is served without the server, then confirmed, and its retirement shows', async () => {
    const active = await admin.create(library({ status: 'active' }));
    const look = async () => {
      const { headers, body } = await ask(anonymous, exactly(active));
      return `${headers['x-cache']} ${body.status}`;
    };
    const seen = [];
    const reached = await server.increaseOf(ANSWERS, async () =>
      seen.push(await look(), await look(), await look()),
    );
    expect([seen, reached]).toEqual([['MISS active', 'HIT active', 'HIT active'], 1]);
    await until(async () => (await look()) === 'REVALIDATED active', 10_000);
    await admin.operate(active, 'retire');
    expect((await ask(admin, exactly(active))).body.status).toBe('retired');
    await until(async () => (await look()) === 'EXPIRED retired', 10_000);
  });

  test("it keeps no caller's answer for another, no form for another, and no bare url", async () => {
    const active = await admin.create(library({ status: 'active' }));
    const draft = await admin.create(library({ url: active.url, version: '3.0.0' }));
    const twice = async (...question) => {
      await ask(...question);
      const { status, headers, text } = await ask(...question);
      return `${status} ${headers['x-cache']} ${text[0]}`;
    };
    expect(await twice(admin, exactly(draft))).toBe('200 MISS {');
    expect(await twice(anonymous, exactly(draft))).toBe('404 MISS {');
    expect(await twice(admin, exactly(active))).toBe('200 MISS {');
    expect(await twice(anonymous, exactly(active))).toBe('200 HIT {');
    expect(await twice(anonymous, exactly(active), { accept: 'application/fhir+xml' })).toBe(
      '200 HIT <',
    );
    expect(await twice(new Client(nginx.address, 'wrong'), exactly(active))).toBe('401 MISS {');
    expect(await twice(anonymous, active.url)).toBe('200 MISS {');
  });
});
