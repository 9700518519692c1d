import { createHash, randomUUID } from 'node:crypto';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { describeWithBrowser, useBrowser } from '../support/browser.js';
import { startLoopback } from '../support/loopback.js';
import { useServer } from '../support/server.js';
import { button, confirm, link, seen } from '../support/web.js';

/** An issuer that signs anyone in as a reviewer, but gives the token only for the right verifier. */
async function startIssuer() {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const grants = new Map();
  const issuer = await startLoopback(async ({ url, body }) => {
    const { address } = issuer;
    const { pathname, searchParams: query } = new URL(url, address);
    if (pathname === '/keys') return [200, { keys: [await exportJWK(publicKey)] }];
    if (pathname === '/authorize') {
      const code = randomUUID();
      grants.set(code, query);
      return [
        302,
        {},
        { location: `${query.get('redirect_uri')}?code=${code}&state=${query.get('state')}` },
      ];
    }
    if (pathname !== '/token')
      return [
        200,
        {
          issuer: address,
          jwks_uri: `${address}/keys`,
          authorization_endpoint: `${address}/authorize`,
          token_endpoint: `${address}/token`,
        },
      ];
    const form = new URLSearchParams(body);
    const grant = grants.get(form.get('code'));
    const challenge = createHash('sha256').update(form.get('code_verifier')).digest('base64url');
    const isRight =
      grant?.get('code_challenge') === challenge &&
      grant.get('code_challenge_method') === 'S256' &&
      grant.get('redirect_uri') === form.get('redirect_uri') &&
      form.get('client_id') === 'the-web-app';
    if (!isRight) return [400, { error: 'invalid_grant' }];
    const token = new SignJWT({
      role: 'reviewer',
      sub: 'from-the-issuer',
      iss: address,
      aud: 'canonry',
    });
    return [
      200,
      {
        access_token: await token
          .setProtectedHeader({ alg: 'ES256' })
          .setExpirationTime('10m')
          .sign(privateKey),
      },
    ];
  });
  return issuer;
}

describeWithBrowser('signing in to the web app', () => {
  const flags = [
    '--samples',
    '--anonymous',
    'released',
    '--oidc-audience',
    'canonry',
    '--oidc-client-id',
    'the-web-app',
  ];
  let issuer;
  beforeAll(async () => {
    issuer = await startIssuer();
    flags.push('--oidc-issuer', issuer.address);
  });
  afterAll(() => issuer.stop());
  const server = useServer({ flags, env: {} });
  const browser = useBrowser();
  const firstStartLink = () => /^Sign in as the admin: (\S+)$/m.exec(server.run.stdout())[1];

  test("a first start's link signs the admin in, whose tokens sign others in until revoked", async () => {
    const admin = await browser.open(firstStartLink());
    await link(admin.page, 'Admin').click();
    await admin.page.goBack();
    expect(admin.page.url()).toBe(`${server.address}/`);
    await link(admin.page, 'Admin').click();
    await admin.page.getByLabel('User').fill('ana');
    await admin.page.getByLabel('Role').selectOption('author');
    await button(admin.page, 'Create the token').click();
    const token = await admin.page.locator('.copyable pre').textContent();

    const { page, problems } = await browser.open(`${server.address}/import`);
    await link(page.getByRole('main'), 'Sign in').click();
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
    await seen(page, 'Drop files');
    expect(
      await page.getByRole('navigation', { name: 'Main' }).getByRole('link').allTextContents(),
    ).toEqual(['Catalogue', 'Reviews', 'Import']);
    expect([...problems, ...admin.problems]).toEqual([]);

    await confirm(admin.page, 'Revoke', 'Revoke the token');
    await page.reload();
    await seen(page, 'Your sign-in has expired or was revoked');
  });

  test('the issuer signs a person in by code and PKCE, and leads back to where they were', async () => {
    const { page, problems } = await browser.open(`${server.address}/reviews`);
    await page.route(`${issuer.address}/**`, (route) => route.continue());
    await link(page.getByRole('main'), 'Sign in').click();
    await button(page, 'Sign in with your organisation').click();
    await seen(page, 'from-the-issuer');
    await link(page.getByRole('list', { name: 'Waiting for you' }), 'Hydration check').waitFor();
    expect([page.url(), problems]).toEqual([`${server.address}/reviews`, []]);
  });

  test('a code that this tab did not ask for, or that the issuer refuses, signs nobody in', async () => {
    const { page } = await browser.open(`${server.address}/sign-in?code=unasked&state=unknown`);
    await seen(page, 'This sign-in was not started here');
    expect(issuer.requests.filter(({ body }) => body.includes('unasked'))).toEqual([]);
    const { errors } = await server.anonymous.graphql(
      'mutation { redeemAuthorizationCode(code: "a", verifier: "b", redirectUri: "c") }',
    );
    expect(errors).toMatchObject([
      { message: expect.stringContaining('invalid_grant'), extensions: { status: 401 } },
    ]);
  });

  test('under --anonymous released, a visitor is shown no draft and no review', async () => {
    const { page, problems } = await browser.open(server.address);
    await link(page, 'Hydration check').click();
    await seen(page, 'Use it from a program');
    expect(await page.locator('body').textContent()).not.toMatch(/draft|Review/i);
    expect(problems).toEqual([]);
  });

  test('the admin alone can take the sample draft to its release', async () => {
    const { page, problems } = await browser.open(`${server.address}/sign-in`);
    await page.goto(firstStartLink());
    await link(page, 'Reviews 1 waiting for you').click();
    await link(page.getByRole('list', { name: 'Waiting for you' }), 'Hydration check').click();
    await button(page, 'Resolve').click();
    await button(page, 'Reopen').waitFor();
    await button(page, 'Approve').click();
    await seen(page, 'You have approved');
    await confirm(page, 'Release', 'Release for good');
    const { body } = await server.anonymous.resolve(
      'http://example.org/hydration/Library/HydrationCheck',
    );
    expect([body.version, problems]).toEqual(['1.1.0', []]);
  });
});
