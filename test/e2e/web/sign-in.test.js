import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { startIssuer } from '../../support/issuer.js';
import { useServer } from '../../support/server.js';
import { button, confirm, link, seen } from '../../support/web.js';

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
    ).toEqual(['Catalogue', 'Reviews', 'New', 'Import']);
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
    await link(page, 'Lower the daily target to 1200 mL').waitFor();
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
    await link(page, 'Lower the daily target to 1200 mL').click();
    await button(page, 'Approve').click();
    await seen(page, 'You have approved');
    await confirm(page, 'Release', 'Release for good');
    const { body } = await server.anonymous.resolve(
      'http://example.org/hydration/Library/HydrationCheck',
    );
    expect([body.version, problems]).toEqual(['1.1.0', []]);
  });
});
