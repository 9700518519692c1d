import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { approveAndRelease, edited, inventedGuide, push } from '../../support/guides.js';
import { attachment, library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import {
  button,
  confirm,
  flawsOn,
  itemsIn,
  link,
  openAs,
  pageOf,
  seen,
} from '../../support/web.js';

const MARKUP = '<img src=x onerror="window.ran=1">';
const system = 'http://example.org/drinks';
const expansionOf = (timestamp, codes) => ({
  timestamp,
  contains: Object.entries(codes).map(([code, display]) => ({ system, code, display })),
});

const memberNamed = (page, name) =>
  page.locator('.member', { has: page.getByRole('heading', { level: 3, name }) });
const viewedMark = (page, name) => page.getByLabel(`Viewed: ${name}`);

describeWithBrowser('reviewing in the web app', () => {
  const server = useServer();
  const browser = useBrowser();
  let author, reviewer;
  beforeAll(async () => {
    [author, reviewer] = [await server.user('author', 'ana'), await server.user('reviewer', 'raj')];
  });

  test('a reviewer marks what is viewed, and later reads only what has changed since', async () => {
    const { files } = inventedGuide();
    const withDrinks = (all, version, expansion) => {
      const path = 'input/vocabulary/drinks.json';
      return { ...all, [path]: { ...files[path], title: 'Drinks', version, expansion } };
    };
    const first = expansionOf('2026-01-01', { water: 'Water', tea: 'Tea', soup: 'Soup' });
    await approveAndRelease(
      server,
      (await push(author, withDrinks(files, '20260101', first))).changeSet,
    );
    const later = expansionOf('2026-06-01', { water: 'Water', tea: 'Green tea', milk: MARKUP });
    const second = withDrinks(
      edited(
        edited(files, 'input/cql/Shared.cql', '65', '60'),
        'input/cql/Alone.cql',
        ': 1',
        ': 2',
      ),
      '20260601',
      later,
    );
    const { changeSet } = await push(author, second, { version: '1.1.0', description: MARKUP });

    const { page, problems } = await openAs(browser, reviewer, `/change-sets/${changeSet}`);
    const drinks = memberNamed(page, 'Drinks');
    await seen(drinks, '1 code stays');
    expect(await drinks.locator('.code-changes li').allTextContents()).toEqual([
      'removed: soupSoup ',
      `added: milk${MARKUP} `,
      'changed: teaGreen tea (was "Tea")',
    ]);
    expect(await drinks.getByText('Timestamp').count()).toBe(0);
    await drinks.getByText('What the compiler and other tools changed').click();
    await seen(drinks, 'Expansion › Timestamp');
    expect(
      await page.getByRole('navigation', { name: 'Members' }).getByRole('link').allInnerTexts(),
    ).toEqual(['Alone Library', 'Shared Library', 'Drinks ValueSet', '3 following']);
    problems.push(...(await flawsOn(page)));

    for (const name of ['Alone', 'Shared']) await viewedMark(page, name).check();
    await page.getByLabel('Note').fill('Not 60.');
    await button(page, 'Request changes').click();
    await seen(page, 'raj requested changes');
    await push(author, edited(second, 'input/cql/Shared.cql', '60', '62'), { version: '1.1.0' });
    await page.reload();
    await seen(page, '1 of 3 viewed');
    expect(await viewedMark(page, 'Alone').isChecked()).toBe(true);
    const changedLines = () => page.locator('.line:is(.added, .removed) code').allTextContents();
    await seen(memberNamed(page, 'Shared'), '62');
    expect(await changedLines()).toEqual(expect.arrayContaining(['define Limit: 65']));
    expect(await memberNamed(page, 'Alone').locator('.line').count()).toBe(0);

    await link(page, 'What changed since I last reviewed').click();
    await seen(page, 'As you reviewed it');
    expect(await changedLines()).toEqual(['define Limit: 60', 'define Limit: 62']);
    expect(await page.locator('.member').count()).toBe(1);
    problems.push(...(await flawsOn(page)));
    await button(page, 'Approve').click();
    await seen(page, 'You have approved');
    await drinks.waitFor();
    expect([await page.locator('main img').count(), problems]).toEqual([0, []]);
  });

  test('each unmet gate leads to its place and its next step', async () => {
    const { files, base } = inventedGuide();
    const missing = 'http://kept.example/ValueSet/licensed';
    const flawed = edited(
      edited(files, 'input/cql/Shared.cql', 'define', `valueset V: '${missing}'\ndefine`),
      'input/cql/Alone.cql',
      ': 1',
      ': Nothing',
    );
    const { changeSet } = await push(author, flawed);
    const measure = (await author.resolve(`${base}/Measure/Age|1.0.0`)).body;
    await reviewer.operate(measure, 'comment', { type: 'review', text: MARKUP });

    const { page, problems } = await openAs(browser, author, `/change-sets/${changeSet}`);
    await link(page, 'Gates 4 not met').click();
    const ruleNamed = (hasText) => page.locator('.rule', { hasText });
    expect(await link(ruleNamed('does not compile'), 'Alone').getAttribute('href')).toMatch(
      /\/cql#L5$/,
    );
    await seen(memberNamed(page, 'Age'), '1 open thread');
    await ruleNamed('Reply to each').getByRole('link').click();
    await page.locator('.anchor:focus > .thread', { hasText: MARKUP }).waitFor();

    await link(memberNamed(page, 'Age'), 'Read it on its own page').waitFor();
    await seen(memberNamed(page, 'Age'), 'Invented for a test.');

    await confirm(page, 'Declare external', 'Declare');
    await link(page, 'Gates 3 not met').waitFor();
    expect(await itemsIn(page, 'Externals').allTextContents()).toEqual([missing]);

    await seen(page, 'No reason was given.');
    await button(page, 'Edit the reason').click();
    await page.getByLabel('Why is this change made?').fill('Line.\n\n'.repeat(40) + 'The end.');
    await button(page, 'Save').click();
    await button(page, 'Read the whole reason').waitFor();
    expect((await page.locator('.reason').boundingBox()).height).toBeLessThan(200);
    expect([await page.locator('main img').count(), problems]).toEqual([0, []]);
  });

  test("on a phone, a single draft's review starts with its reason and folds its ELM", async () => {
    const withLimit = (version, limit) => ({
      version,
      content: [
        attachment('text/cql', `library Invented version '${version}'\ndefine L: ${limit}`),
      ],
    });
    const { url } = await server.admin.create(
      library({ ...withLimit('1.0.0', 1), status: 'active' }),
    );
    const draft = await author.create(library({ ...withLimit('1.1.0', 2), url }));
    await author.operate(draft, 'compile', { store: true });
    await author.operate(draft, 'submit-review', { text: 'The limit was too low.' });

    const { page, problems } = await openAs(browser, reviewer, pageOf(draft, 'review'), {
      viewport: { width: 390, height: 844 },
    });
    await seen(page.locator('.line.added'), 'define L: 2');
    expect(await page.getByRole('heading', { level: 2 }).first().textContent()).toBe('Reason');
    await seen(page.locator('.reason'), 'The limit was too low.');
    expect(await page.getByText('application/elm').count()).toBe(0);
    await page.getByText('What the compiler and other tools changed').click();
    await seen(page, 'application/elm');

    await button(page, 'Request changes').click();
    await seen(page.getByRole('alert'), 'Say in the note what should change.');
    await page.keyboard.type('Why 2?');
    await button(page, 'Request changes').click();
    await seen(page.locator('.review-event.request-changes'), 'Why 2?');
    expect(problems).toEqual([]);
  });
});
