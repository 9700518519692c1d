import { generateKeyPairSync, sign } from 'node:crypto';
import { Client } from '../../support/client.js';
import { canonry } from '../../support/command.js';
import { startLoopback, until } from '../../support/loopback.js';
import { attachment, library } from '../../support/resources.js';
import { ADMIN_TOKEN, TestServer, withServer } from '../../support/server.js';

const newKey = (kid) => ({ kid, ...generateKeyPairSync('ec', { namedCurve: 'P-256' }) });
const encoded = (json) => Buffer.from(JSON.stringify(json)).toString('base64url');

/** Sends each token in turn. */
async function statusesAt({ address }, tokens) {
  const statuses = [];
  for (const token of tokens)
    statuses.push((await new Client(address, token).get('Library')).status);
  return statuses;
}

describe('a JWT', () => {
  const [key, stranger] = [newKey('first'), newKey('first')];
  let published = [key];
  let isUp = false;
  let issuer, server;
  beforeAll(async () => {
    issuer = await startLoopback(({ url }) => {
      if (!isUp) return [500];
      const keys = published.map(({ kid, publicKey }) => ({
        kid,
        ...publicKey.export({ format: 'jwk' }),
      }));
      return [
        200,
        url === '/keys' ? { keys } : { issuer: issuer.address, jwks_uri: `${issuer.address}/keys` },
      ];
    });
    server = await new TestServer({
      flags: [
        '--oidc-issuer',
        issuer.address,
        '--oidc-audience',
        'canonry',
        '--oidc-role-claim',
        'access.roles',
        '--max-failed-sign-ins',
        '1000',
      ],
    }).start();
  });
  afterAll(() => Promise.all([server.stop(), issuer.stop()]));

  function jwt(claims = {}, { kid, privateKey } = key, alg = 'ES256') {
    const payload = {
      iss: issuer.address,
      aud: 'canonry',
      sub: 'from-issuer',
      exp: Date.now() / 1000 + 600,
      access: { roles: ['other', 'reader', 'author'] },
      ...claims,
    };
    const signed = `${encoded({ alg, kid })}.${encoded(payload)}`;
    return `${signed}.${alg === 'none' ? '' : sign('sha256', Buffer.from(signed), { key: privateKey, dsaEncoding: 'ieee-p1363' }).toString('base64url')}`;
  }
  const statusWith = async (token) =>
    (await new Client(server.address, token).post('Library', library())).status;

  test('gets 503 while its issuer is down, and then signs its user in with the highest role that it claims', async () => {
    expect(await statusWith(jwt())).toBe(503);
    isUp = true;
    expect(await new Client(server.address, jwt()).data('{ viewer { user role } }')).toEqual({
      viewer: { user: 'from-issuer', role: 'author' },
    });
  });

  test.each([
    ['expired', () => jwt({ exp: Date.now() / 1000 - 60 })],
    ['without an end', () => jwt({ exp: undefined })],
    ['unsigned', () => jwt({}, key, 'none')],
    ['under a symmetric algorithm', () => jwt({}, key, 'HS256')],
    ['for another audience', () => jwt({ aud: 'other' })],
    ['from another issuer', () => jwt({ iss: 'urn:other' })],
    ['signed with another key', () => jwt({}, stranger)],
    ['in the name of the server', () => jwt({ sub: 'system:import' })],
    ['damaged', () => 'a.b.c'],
  ])('that is %s gets 401', async (_, make) => {
    expect(await statusWith(make())).toBe(401);
  });

  test('with no role gets 403', async () => {
    expect(await statusWith(jwt({ access: undefined }))).toBe(403);
  });

  test.each([[['Help desk admin trainees']], ['Help desk admin trainees']])(
    'with the group %j gets 403',
    async (roles) => {
      expect(await statusWith(jwt({ access: { roles } }))).toBe(403);
    },
  );

  describe('under a limit of 3 bad tokens', () => {
    const withLimit = (work) => {
      const flags = [...server.flags.slice(0, -1), '3'];
      return withServer({ flags }, work);
    };

    test('is no guess if it is rightly signed, whichever claim it is refused for', () =>
      withLimit(async (limited) => {
        const now = Date.now() / 1000;
        for (const claims of [
          { exp: now - 60 },
          { exp: undefined },
          { nbf: now + 300 },
          { aud: 'other' },
          { iss: 'urn:other' },
          { sub: undefined },
          { sub: 'system:import' },
        ]) {
          const tokens = [1, 2, 3, 4].map((jti) => jwt({ ...claims, jti: `${jti}` }));
          expect([claims, await statusesAt(limited, [...tokens, jwt()])]).toEqual([
            claims,
            [401, 401, 401, 401, 200],
          ]);
        }
      }));

    test('is a guess if it is forged, whatever it claims', () =>
      withLimit(async (limited) => {
        const expired = { exp: Date.now() / 1000 - 60 };
        const forged = [jwt(expired, stranger), jwt(expired, key, 'none'), jwt({}, newKey('own'))];
        expect(await statusesAt(limited, [jwt(expired), ...forged, jwt()])).toEqual([
          401, 401, 401, 401, 429,
        ]);
      }));
  });

  test('under a new key works once the issuer publishes it, and the old key then stops', async () => {
    published = [newKey('second')];
    await until(async () => (await statusWith(jwt({}, published[0]))) === 201);
    expect(await statusWith(jwt())).toBe(401);
  });

  test('cannot be accepted with no audience to hold it to', async () => {
    expect((await canonry(['serve', '--oidc-issuer', issuer.address])).code).toBe(2);
  });
});

test('after too many bad tokens an address gets 429, but for tokens that have worked from it', () =>
  withServer({ flags: ['--max-failed-sign-ins', '3'] }, async (server) => {
    const unused = await server.user('reader');
    const answers = [];
    for (const guess of 'abcd')
      answers.push(await new Client(server.address, guess).get('Library'));
    expect([
      answers.map(({ status }) => status),
      Number(answers[3].headers['retry-after']) > 0,
    ]).toEqual([[401, 401, 401, 429], true]);
    expect(
      await Promise.all(
        [unused, server.admin, server.anonymous].map(
          async (client) => (await client.get('Library')).status,
        ),
      ),
    ).toEqual([429, 200, 200]);
  }));

describe('the limit on bad tokens', () => {
  const withLimit = (work) => withServer({ flags: ['--max-failed-sign-ins', '3'] }, work);
  const tokensOf = ({ admin }, count, fields) =>
    Promise.all(
      Array.from(
        { length: count },
        async () =>
          (await admin.post('/api/tokens', { user: 'a', role: 'reader', ...fields })).body,
      ),
    );
  const secretsOf = (tokens) => tokens.map(({ token }) => token);

  test('counts no expired token', () =>
    withLimit(async (server) => {
      const expired = await tokensOf(server, 4, { expiresAt: '2020-01-01' });
      const tokens = secretsOf([...expired, ...(await tokensOf(server, 1))]);
      expect(await statusesAt(server, tokens)).toEqual([401, 401, 401, 401, 200]);
    }));

  test('counts no revoked token that had worked from the address', () =>
    withLimit(async (server) => {
      const [unused, ...revoked] = await tokensOf(server, 5);
      expect(await statusesAt(server, secretsOf(revoked))).toEqual([200, 200, 200, 200]);
      for (const { id } of revoked) await server.admin.delete(`/api/tokens/${id}`);
      expect(await statusesAt(server, secretsOf([...revoked, unused]))).toEqual([
        401, 401, 401, 401, 200,
      ]);
    }));

  test('counts an unknown token once, however often it comes, and goes on giving it 401', () =>
    withLimit(async (server) => {
      const [first, second] = secretsOf(await tokensOf(server, 2));
      const repeats = () => statusesAt(server, Array(5).fill('stuck'));
      const statuses = await Promise.all(Array.from({ length: 8 }, repeats));
      expect(statuses.flat()).toEqual(Array(40).fill(401));
      expect(await statusesAt(server, ['b', 'stuck', 'b', first])).toEqual([401, 401, 401, 200]);
      // A guess that was never checked does not become known by being sent again.
      expect(await statusesAt(server, ['c', 'd', 'd', second, second, 'stuck'])).toEqual([
        401, 429, 429, 429, 429, 401,
      ]);
    }));
});

test('no token gets into the log, and stored markup is served so that it cannot run', () =>
  withServer({ flags: ['--log-level', 'trace'] }, async (server) => {
    const author = await server.user('author');
    const { id } = await author.create(
      library({ content: [attachment('image/svg+xml', '<svg onload="alert(1)"/>')] }),
    );
    await server.queriesOf(() =>
      Promise.all([
        author.get('Library', { access_token: 'by-mistake', name: author.token }),
        server.admin.get(`Library/${ADMIN_TOKEN}`),
      ]),
    );
    const log = server.run.stdout() + server.run.stderr();
    expect([
      log.includes('access_token'),
      [author.token, ADMIN_TOKEN, 'by-mistake'].filter((secret) => log.includes(secret)),
    ]).toEqual([true, []]);
    expect((await author.get(`Library/${id}/$content`)).headers).toMatchObject({
      'content-security-policy': expect.stringMatching(/default-src 'none'.*sandbox/),
      'content-disposition': 'attachment',
      'x-content-type-options': 'nosniff',
    });
  }));
