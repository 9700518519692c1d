import { createHash } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { startIssuer } from '../../support/issuer.js';
import { until } from '../../support/loopback.js';
import { library } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';
import { button, link, pageOf, save, seen } from '../../support/web.js';

const HEADER = 'canonry-refresh-token';
const REDEEM = `mutation ($code: String!, $verifier: String!, $redirectUri: String!) {
  token: redeemAuthorizationCode(code: $code, verifier: $verifier, redirectUri: $redirectUri)
}`;

let issuer;
const flags = ['--oidc-audience', 'canonry', '--oidc-client-id', 'the-web-app', '--oidc-issuer'];
beforeAll(async () => {
  issuer = await startIssuer();
  flags.push(issuer.address);
});
afterAll(() => issuer.stop());

const giveTokens = (claims) =>
  (issuer.answer = async () => ({
    access_token: await issuer.jwt({ role: 'author', ...claims?.() }),
    refresh_token: issuer.newRefreshToken(),
  }));
beforeEach(() => {
  issuer.intercept = issuer.metadata = undefined;
  issuer.requests.length = 0;
  issuer.refreshTokens.clear();
  giveTokens();
});

async function exchange({ anonymous }, variables, headers) {
  const answer = await anonymous.post(
    '/graphql',
    { query: REDEEM, variables },
    { 'content-type': 'application/json', ...headers },
  );
  const [error] = answer.body.errors ?? [];
  return {
    status: error?.extensions.status ?? answer.status,
    message: error?.message,
    token: answer.body.data?.token,
    refreshToken: answer.headers[HEADER],
    caching: answer.headers['cache-control'],
  };
}

async function redeem(server) {
  const query = new URLSearchParams({
    code_challenge: createHash('sha256').update('verifier').digest('base64url'),
    code_challenge_method: 'S256',
    redirect_uri: server.address,
  });
  const { headers } = await fetch(`${issuer.address}/authorize?${query}`, { redirect: 'manual' });
  const code = new URL(headers.get('location')).searchParams.get('code');
  return exchange(server, { code, verifier: 'verifier', redirectUri: server.address });
}

const refresh = (server, token) =>
  exchange(server, { code: '', verifier: '', redirectUri: '' }, { [HEADER]: token });

describe('the code flow', () => {
  const server = useServer({ flags });

  test.each([
    ['only an access token', (jwt) => ({ access_token: jwt })],
    ['only an ID token', (jwt) => ({ id_token: jwt })],
    ['an opaque access token', (jwt) => ({ access_token: 'opaque', id_token: jwt })],
    ['an access token for others', (jwt, other) => ({ access_token: other, id_token: jwt })],
    ['an ID token for others', (jwt, other) => ({ access_token: jwt, id_token: other })],
    ['a refresh token that fits no header', (jwt) => ({ id_token: jwt, refresh_token: 'a\nb' })],
  ])('works with an issuer that gives %s', async (_, answerWith) => {
    const [token, other] = [await issuer.jwt(), await issuer.jwt({ aud: 'other' })];
    issuer.answer = () => answerWith(token, other);
    expect(await redeem(server)).toMatchObject({ status: 200, token, refreshToken: undefined });
  });

  test('gives 401 for no JWT, and 503 for an issuer that redirects, stalls or is another', async () => {
    issuer.answer = () => ({ access_token: 'opaque' });
    expect(await redeem(server)).toMatchObject({
      status: 401,
      message: expect.stringContaining('no JWT for this code'),
    });
    issuer.intercept = (path) => path === '/token' && [307, {}, { location: '/elsewhere' }];
    expect((await redeem(server)).status).toBe(503);
    issuer.intercept = (path) => path === '/token' && new Promise(() => undefined);
    expect((await redeem(server)).message).toMatch(/not possible now: .*timed out/);
    issuer.intercept = undefined;
    issuer.metadata = { issuer: `${issuer.address}/` };
    expect((await redeem(server)).message).toMatch(/not possible now: .*another issuer/);
    issuer.metadata = undefined;
    giveTokens();
    expect((await redeem(server)).status).toBe(200);
  });

  test('discovers once for codes and keys, with a trailing slash and through a redirect', () =>
    withServer({ flags: [...flags.slice(0, -1), `${issuer.address}/`] }, async (own) => {
      const discovery = '/.well-known/openid-configuration';
      issuer.metadata = {
        issuer: `${issuer.address}/`,
        authorization_response_iss_parameter_supported: true,
      };
      issuer.intercept = (path) => path === discovery && [302, {}, { location: '/moved' }];
      expect((await refresh(own, (await redeem(own)).refreshToken)).status).toBe(200);
      expect(issuer.requests.filter(({ url }) => url === discovery)).toHaveLength(1);
    }));

  test.each([
    ['up', undefined, expect.stringContaining('/authorize')],
    ['down', () => [503], null],
  ])('asks an issuer that is %s once for many questions about its address', (_, intercept, url) =>
    withServer({ flags }, async ({ anonymous }) => {
      issuer.intercept = intercept;
      const before = issuer.requests.length;
      for (let round = 0; round < 2; round++) {
        const { data } = await anonymous.graphql('{ a: authorizationUrl b: authorizationUrl }');
        expect(data).toEqual({ a: url, b: url });
      }
      expect(issuer.requests.length - before).toBe(1);
    }),
  );

  test('trades a refresh token for new tokens, and remembers no answer', async () => {
    const first = await redeem(server);
    const second = await refresh(server, first.refreshToken);
    expect(second).toMatchObject({ status: 200, caching: 'no-store' });
    expect([second.token === first.token, [...issuer.refreshTokens]]).toEqual([
      false,
      [second.refreshToken],
    ]);
    expect(await refresh(server, first.refreshToken)).toMatchObject({
      status: 401,
      message: expect.stringContaining('invalid_grant'),
      refreshToken: undefined,
    });
  });

  test('gives back a refresh token that the issuer does not replace', async () => {
    issuer.answer = async () => ({ access_token: await issuer.jwt() });
    const refreshToken = issuer.newRefreshToken();
    expect(await refresh(server, refreshToken)).toMatchObject({ status: 200, refreshToken });
  });

  test('counts refused refresh tokens as guesses, but no outage, and logs none', () =>
    withServer(
      { flags: [...flags, '--max-failed-sign-ins', '2', '--log-level', 'trace'] },
      async (own) => {
        const sent = (await redeem(own)).refreshToken;
        const { refreshToken } = await refresh(own, sent);
        const statuses = [];
        for (const isDown of [true, false]) {
          issuer.intercept = () => isDown && [500, { error: 'server_error' }];
          for (const guess of 'abc') statuses.push((await refresh(own, `guess-${guess}`)).status);
        }
        expect(statuses).toEqual([503, 503, 503, 401, 401, 429]);
        expect(own.run.stdout() + own.run.stderr()).not.toMatch(
          new RegExp(`guess-|${sent}|${refreshToken}`),
        );
      },
    ));
});

describeWithBrowser('a sign-in through the issuer', () => {
  const server = useServer({ flags });
  const browser = useBrowser();
  const refreshes = () => issuer.requests.filter(({ body }) => body.includes('refresh_token='));
  const storageOf = (page) => page.evaluate('({ ...localStorage })');

  async function signIn(path) {
    const opened = await browser.open(`${server.address}/sign-in?next=${path}`);
    await opened.page.route(`${issuer.address}/**`, (route) => route.continue());
    await button(opened.page, 'Sign in with your organisation').click();
    await seen(opened.page, 'from-the-issuer');
    return opened;
  }

  async function expire(page) {
    const expired = await issuer.jwt({ exp: 1 });
    await page.evaluate(`localStorage.setItem('canonry-token', '${expired}')`);
  }

  async function startEditing() {
    const draft = await server.admin.create(library({ title: 'Before' }));
    const opened = await signIn(pageOf(draft, 'edit'));
    const title = opened.page.getByLabel('Title', { exact: true });
    await title.fill('After');
    const storedTitle = async () => (await server.admin.get(`Library/${draft.id}`)).body.title;
    return { ...opened, field: await title.elementHandle(), storedTitle };
  }

  test('is refreshed before it expires, under an editor that stays as it is', async () => {
    giveTokens(() => {
      const iat = Math.floor(Date.now() / 1000);
      return { iat, exp: iat + 12 };
    });
    const { page, problems, field, storedTitle } = await startEditing();
    await until(() => refreshes().length >= 2);
    expect(await field.evaluate((it) => it.isConnected && it.value)).toBe('After');
    await save(page);
    expect([await storedTitle(), problems]).toEqual(['After', []]);
  });

  test('is refreshed on a 401, and the write is sent again', async () => {
    const { page, field, storedTitle } = await startEditing();
    await expire(page);
    const validated = page.waitForResponse(
      (it) => it.ok() && /Later/.test(it.request().postData()),
    );
    await field.fill('Later');
    await validated;
    expect(await field.evaluate((it) => it.isConnected && it.value)).toBe('Later');
    await expire(page);
    await save(page);
    expect([await storedTitle(), refreshes().length]).toEqual(['Later', 2]);
  });

  test('is refreshed once for all tabs', async () => {
    const { page } = await signIn('/');
    await link(page, 'Reviews').waitFor();
    const tabs = [await page.context().newPage(), await page.context().newPage()];
    issuer.intercept = (path) => path === '/token' && pause(1500);
    await expire(page);
    await Promise.all(tabs.map((tab) => tab.goto(`${server.address}/reviews`)));
    await Promise.all(tabs.map((tab) => seen(tab, 'from-the-issuer')));
    expect(refreshes()).toHaveLength(1);
  });

  test('outlasts an outage of the issuer', async () => {
    const { page } = await signIn('/');
    issuer.intercept = (path) => path === '/token' && [502];
    await expire(page);
    await page.reload();
    await seen(page, 'is not possible now');
    issuer.intercept = undefined;
    await page.reload();
    await seen(page, 'from-the-issuer');
  });

  test('ends on the sign-in page if the refresh is refused, and the edit is there afterwards', async () => {
    const { page, storedTitle } = await startEditing();
    page.on('dialog', (dialog) => dialog.accept());
    issuer.refreshTokens.clear();
    await expire(page);
    await page.getByLabel('Title', { exact: true }).fill('Later');
    await page.waitForURL(/\/sign-in\?expired/);
    await seen(page, 'Your sign-in has expired or was revoked');
    expect(await storageOf(page)).toEqual({});
    await button(page, 'Sign in with your organisation').click();
    await save(page);
    expect(await storedTitle()).toBe('Later');
  });

  test('is forgotten on signing out, even while it is being refreshed', async () => {
    const { page } = await signIn('/');
    const other = await page.context().newPage();
    let release;
    issuer.intercept = (path) => path === '/token' && new Promise((resolve) => (release = resolve));
    await link(page, 'Reviews').waitFor();
    await page.waitForLoadState('networkidle');
    await expire(page);
    await other.goto(server.address);
    await until(() => release);
    await button(page, 'Sign out').click();
    await link(page, 'Sign in').waitFor();
    release();
    await link(other.getByRole('banner'), 'Sign in').waitFor();
    expect(await storageOf(other)).toEqual({});
  });
});
