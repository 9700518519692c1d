import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { button, link, openAs, pageOf, seen } from '../../support/web.js';

const operationOf = (request) =>
  /^(?:query|mutation) (\w+)/.exec(request.postDataJSON()?.query ?? '')?.[1];

/** The names of the GraphQL operations that the page sends from now on. */
function recordOperations(page) {
  const names = [];
  page.on('request', (request) => request.method() === 'POST' && names.push(operationOf(request)));
  return names;
}

/** Lets the server answer the next such operation, but keeps that from the page until `release`. */
async function holdNext(page, name) {
  let release, onAnswered;
  const released = new Promise((resolve) => (release = resolve));
  const answered = new Promise((resolve) => (onAnswered = resolve));
  let isTaken = false;
  await page.route('**/graphql', async (route) => {
    if (isTaken || operationOf(route.request()) !== name) return route.fallback();
    isTaken = true;
    const response = await route.fetch();
    onAnswered();
    await released;
    await route.fulfill({ response });
  });
  return { answered, release };
}

describeWithBrowser('what the web app keeps of an answer', () => {
  const server = useServer({ flags: ['--anonymous', 'released'] });
  const browser = useBrowser();
  let author, reviewer;
  beforeAll(async () => {
    author = await server.user('author', 'ana');
    reviewer = await server.user('reviewer', 'raj');
    await server.admin.create(library({ title: 'For everyone', status: 'active' }));
  });

  test("after signing out, neither the catalogue nor Back shows the user's drafts", async () => {
    const draft = await author.create(library({ title: 'Not for visitors' }));
    const { page } = await openAs(browser, author, pageOf(draft));
    await seen(page, 'Use it from a program');
    await button(page, 'Sign out').click();
    await link(page, 'For everyone').waitFor();
    expect(await page.getByText('Not for visitors').count()).toBe(0);
    await page.goBack();
    await seen(page, /There is no such artifact|This is for people who are signed in/);
    expect(await page.getByText('Not for visitors').count()).toBe(0);
  });

  test('a page that the browser restores after a sign-out loads again', async () => {
    await author.create(library({ title: 'Left on screen' }));
    const { page } = await openAs(browser, author, '/');
    await link(page, 'Left on screen').waitFor();
    // Playwright turns the back/forward cache off.
    await page.evaluate(
      "localStorage.clear(); dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }))",
    );
    await link(page, 'Sign in').waitFor();
    await link(page, 'For everyone').waitFor();
    expect(await page.getByText('Left on screen').count()).toBe(0);
  });

  test('once a token is found to be revoked, what was loaded with it leaves the screen', async () => {
    const draft = await author.create(library({ title: 'Seen before' }));
    const { page } = await openAs(browser, await server.user('reader', 'leaver'), pageOf(draft));
    await seen(page, 'Use it from a program');
    await page.route('**/graphql', (route) => route.abort(), { times: 1 });
    await link(page, 'Findings').click();
    await button(page, 'Try again').waitFor();
    const { tokens } = await server.admin.data('{ tokens { id user } }');
    const { id } = tokens.find(({ user }) => user === 'leaver');
    await server.admin.data(`mutation { revokeToken(id: "${id}") }`);
    await button(page, 'Try again').click();
    await seen(page, 'Your sign-in has expired or was revoked');
    expect(await page.getByText('Seen before').count()).toBe(0);
  });

  test('a view that is opened again waits for the server, and does not show its last answer', async () => {
    const draft = await author.create(library({ title: 'First title' }));
    const { page } = await openAs(browser, author, '/');
    await link(page, 'First title').click();
    await seen(page, 'Use it from a program');
    await author.put(`Library/${draft.id}`, { ...draft, title: 'Second title' });
    const catalogue = await holdNext(page, 'Catalogue');
    await link(page, 'Catalogue').click();
    await catalogue.answered;
    expect(await page.getByText('First title').count()).toBe(0);
    catalogue.release();
    await link(page, 'Second title').waitFor();
  });

  test('the Release dialog checks the gates itself', async () => {
    const draft = await author.create(library());
    const { page } = await openAs(browser, server.admin, pageOf(draft, 'review'));
    await page.getByRole('list', { name: 'Release gates' }).waitFor();
    await reviewer.operate(draft, 'approve');
    const gates = await holdNext(page, 'Gates');
    await button(page, 'Release').click();
    await gates.answered;
    const marks = page.getByRole('dialog').getByRole('img', { name: /^(Met|Not met)$/ });
    expect(await marks.count()).toBe(0);
    gates.release();
    await marks.first().waitFor();
    expect(await page.getByRole('dialog').getByRole('img', { name: 'Not met' }).count()).toBe(0);
  });

  test('an answer from before a write is not shown after it', async () => {
    const draft = await author.create(library());
    const { page } = await openAs(browser, author, pageOf(draft));
    const gates = await holdNext(page, 'Gates');
    await link(page, 'Review').click();
    await gates.answered;
    await page.getByLabel('Add a comment').fill('A doubt.');
    await button(page, 'Post comment').click();
    await page.locator('.thread').waitFor();
    gates.release();
    await seen(page, '1 thread is still open.');
  });

  test('a review does not change when the window regains focus or the network', async () => {
    const draft = await author.create(library());
    const { page } = await openAs(browser, reviewer, pageOf(draft, 'review'));
    await page.getByRole('list', { name: 'Release gates' }).waitFor();
    await page.waitForLoadState('networkidle');
    await author.put(`Library/${draft.id}`, { ...draft, title: 'Changed meanwhile' });
    const sent = recordOperations(page);
    await page.evaluate(
      "for (const name of ['visibilitychange', 'focus', 'offline', 'online', 'offline']) dispatchEvent(new Event(name))",
    );
    await button(page, 'Approve').click();
    await seen(page, 'edited while you were reading');
    expect(sent[0]).toBe('Approve');
  });

  test('checks of what is typed wait for the last one, and skip text that was typed over', async () => {
    const draft = await author.create(library());
    const { page, problems } = await openAs(browser, author, pageOf(draft));
    const first = await holdNext(page, 'Validate');
    await link(page, 'Edit').click();
    await first.answered;
    const sent = recordOperations(page);
    for (const title of ['One', 'Two', 'Three']) {
      await page.getByLabel('Title').fill(title);
      // Longer than the editor's pause.
      await page.waitForTimeout(900);
    }
    expect(sent).toEqual([]);
    const next = page.waitForRequest((request) => request.postData()?.includes('Three'));
    first.release();
    await next;
    await page.locator('.spinner').waitFor({ state: 'detached' });
    expect([sent, problems]).toEqual([['Validate'], []]);
  });

  test('a form that is submitted twice at once is sent once', async () => {
    const draft = await author.create(library());
    const { page } = await openAs(browser, author, pageOf(draft, 'review'));
    await page.getByLabel('Add a comment').fill('Once.');
    const sent = recordOperations(page);
    await page.locator('.comment-form').evaluate((form) => {
      form.requestSubmit();
      form.requestSubmit();
    });
    await page.locator('.thread').waitFor();
    expect(sent.filter((name) => name === 'Comment')).toEqual(['Comment']);
  });
});
