import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { inventedGuide, push, step } from '../../support/guides.js';
import { library } from '../../support/resources.js';
import { ADMIN_TOKEN, useServer } from '../../support/server.js';
import { newSigningKey } from '../../support/signatures.js';
import { runSql } from '../../support/sql.js';
import {
  barriersOn,
  button,
  confirm,
  flawsOn,
  itemsIn,
  link,
  openAs,
  pageOf,
  seen,
  visit,
} from '../../support/web.js';

const MARKUP = '<img src=x onerror="window.ran=1">';
const CARDIO = 'http://example.org/cardio';
const NEWER = 'A newer version of something you use is released';

const cardOf = (page, name) =>
  page.locator('.card', { has: page.getByRole('heading', { name, exact: true }) });
const actionsOn = (page) => page.locator('.artifact-head button').allTextContents();

describeWithBrowser('teams and signatures in the web app', () => {
  const server = useServer({
    flags: ['--anonymous', 'released'],
    env: {
      CANONRY_ADMIN_TOKEN: ADMIN_TOKEN,
      CANONRY_SIGNING_KEY: newSigningKey(),
    },
  });
  const browser = useBrowser();
  let maintainer, reviewer, outsider;
  beforeAll(async () => {
    maintainer = await server.user('author', 'mia');
    reviewer = await server.user('reviewer', 'raj');
    outsider = await server.user('reviewer', 'otto');
    await server.admin.post('/api/teams', {
      name: 'cardio',
      prefixes: [CARDIO],
      members: ['raj', MARKUP],
      maintainers: ['mia'],
      approvals: 2,
    });
  });

  async function submitted(name, fields) {
    const url = `${CARDIO}/Library/${name}`;
    const draft = await maintainer.create(library({ url, title: name, ...fields }));
    await maintainer.operate(draft, 'submit-review');
    await reviewer.operate(draft, 'approve');
    return draft;
  }

  test('an admin makes, edits and deletes a team, and is told what the server refuses', async () => {
    const { page } = await openAs(browser, server.admin, '/admin/teams');
    const stored = async () => (await server.admin.get('/api/teams/renal')).body;
    const prefixes = page.getByLabel('Url prefixes');
    await button(page, 'New team').click();
    await page.getByLabel('Name', { exact: true }).fill('renal');
    await prefixes.fill('http://example.org/renal\n\nkidneys*');
    await page.getByLabel('Members').fill(' ana \nLee, Sam');
    await page.getByLabel('Approvals').fill('0');
    await button(page, 'Create the team').click();
    await seen(page.getByRole('alert'), 'Url prefixes, "kidneys*": Give the start of a url');
    expect(await barriersOn(page)).toEqual([]);
    await prefixes.fill('http://example.org/renal');
    await button(page, 'Create the team').click();
    await seen(cardOf(page, 'renal'), 'Lee, Sam');
    expect(await stored()).toMatchObject({ members: ['ana', 'Lee, Sam'], approvals: 0 });

    await button(cardOf(page, 'renal'), 'Edit').click();
    await server.admin.data('mutation { editTeam(name: "renal", members: ["ana"]) { name } }');
    await page.getByLabel('Approvals').fill('');
    await button(page, 'Save the team').click();
    await seen(cardOf(page, 'renal'), /^The server's number$/);
    expect(await stored()).toMatchObject({ members: ['ana'], approvals: null });

    await button(cardOf(page, 'renal'), 'Delete').click();
    await button(page, 'Delete the team').click();
    await cardOf(page, 'renal').waitFor({ state: 'detached' });
    await seen(cardOf(page, 'cardio'), MARKUP);
    expect(await flawsOn(page)).toEqual([]);

    await link(page, 'Signing keys').click();
    await button(page, 'Rotate').click();
    await button(page, 'Rotate the key').click();
    await seen(page.getByRole('alert'), 'The signing key is given by CANONRY_SIGNING_KEY.');
  });

  test("an outsider may comment and copy, and finds their own team's work first", async () => {
    const [theirs, ours] = [inventedGuide(), inventedGuide()];
    await server.admin.post('/api/teams', { name: 'ward', prefixes: [theirs.base] });
    await server.admin.post('/api/teams', {
      name: 'eye',
      prefixes: [ours.base],
      members: ['otto'],
    });
    const draft = await submitted('Theirs');
    const own = await outsider.create(library({ url: `${ours.base}/Library/Own`, title: 'Own' }));
    await outsider.operate(own, 'submit-review');
    const { changeSet } = await push(server.admin, {
      'input/guide.json': theirs.files['input/guide.json'],
      'ig.ini': theirs.files['ig.ini'],
    });
    await step(server.admin, changeSet, 'submit');

    const { page, problems } = await openAs(browser, outsider, '/reviews');
    for (const team of ['Team: ward', 'Team: cardio']) await seen(page, team);
    expect(await page.locator('.artifact-row').allInnerTexts()).toEqual([
      expect.stringMatching(/^Own[^]+0 of 1 approval[^]+Your team: eye/),
      expect.stringMatching(/^Theirs[^]+1 of 2 approvals[^]+Team: cardio/),
      expect.stringMatching(/Team: ward/),
    ]);

    await itemsIn(page, 'Other change sets').getByRole('link').click();
    await seen(page, 'Only members of the team ward can edit, submit or approve this.');
    for (const name of ['Approve', 'Edit the reason'])
      expect([name, await button(page, name).count()]).toEqual([name, 0]);

    await visit(page, pageOf(draft, 'review'));
    await seen(cardOf(page, 'People'), '1 of 2 approvals');
    await seen(page, 'Only members of the team cardio');
    await cardOf(page, 'Conversation').getByRole('textbox').waitFor();
    expect(await actionsOn(page)).toEqual(['Copy to your own url']);
    expect(await button(page, 'Approve').or(link(page, 'Edit')).count()).toBe(0);
    await button(page, 'Copy to your own url').click();
    await page.getByLabel('Url').fill(`${ours.base}/Library/Copy`);
    await button(page, 'Create the draft').click();
    await button(page, 'Delete draft').waitFor();
    await seen(page, 'Your team: eye');
    expect(problems).toEqual([]);
  });

  test('a maintainer releases, and is told of a newer dependency', async () => {
    const shared = await server.admin.create(library({ title: MARKUP, status: 'active' }));
    const draft = await submitted('Risk', {
      relatedArtifact: [{ type: 'depends-on', resource: `${shared.url}|1.0.0` }],
    });
    await server.admin.operate(draft, 'approve');

    const { page, problems } = await openAs(browser, maintainer, pageOf(draft));
    await confirm(page, 'Release', 'Release for good');
    await seen(cardOf(page, 'Signature'), /^mia$/);
    expect(await actionsOn(page)).toEqual(['New version', 'Retire']);

    const latest = await server.admin.create(
      library({ url: shared.url, version: '2.0.0', status: 'active' }),
    );
    await page
      .getByRole('link', { name: /^Reviews/ })
      .first()
      .click();
    await link(itemsIn(page, NEWER), '2.0.0').waitFor();
    problems.push(...(await flawsOn(page)));
    await link(page, 'Risk').click();
    const notice = page.getByRole('status').filter({ hasText: NEWER });
    expect(await notice.getByRole('listitem').innerText()).toBe(`${MARKUP} 1.0.0 → 2.0.0`);
    expect(await link(notice, '2.0.0').getAttribute('href')).toBe(pageOf(latest));
    await link(notice, '1.0.0').click();
    await seen(cardOf(page, 'Signature'), 'Not signed');
    expect([await actionsOn(page), problems]).toEqual([['New version'], []]);
  });

  test('a signature names its approvers to those who may read reviews, and marks a new token', async () => {
    const draft = await submitted('Signed');
    await (await server.user('reviewer', MARKUP)).operate(draft, 'approve');
    await server.admin.operate(draft, 'release');
    const { keys } = (await server.anonymous.get('/.well-known/jwks.json')).body;

    const { page, problems } = await openAs(browser, server.admin, pageOf(draft));
    const card = cardOf(page, 'Signature');
    for (const fold of ['Key and digests', 'How to verify it']) await card.getByText(fold).click();
    expect(await itemsIn(card, 'Approvals').allInnerTexts()).toEqual([
      expect.stringMatching(/^raj\s*\n/),
      expect.stringContaining(`${MARKUP} New token`),
    ]);
    expect(await card.locator('pre').allTextContents()).toEqual([
      keys[0].kid,
      ...Array(2).fill(expect.stringMatching(/^[\da-f]{64}$/)),
      `canonry verify-package Library-${draft.id}.tgz --keys jwks.json`,
    ]);
    problems.push(...(await flawsOn(page)));

    await visit(page, '/admin/audit');
    await seen(page.locator('tr.flagged'), `${MARKUP} approved with a token that admin made`);
    await seen(page, `Url prefixes: ${CARDIO} · Members: raj`);
    problems.push(...(await flawsOn(page)));
    await page.getByLabel('Action').selectOption('Flag approval');
    await button(page, 'Filter').click();
    await page.getByRole('row').nth(2).waitFor({ state: 'detached' });

    const anyone = await openAs(browser, server.anonymous, pageOf(draft));
    await seen(cardOf(anyone.page, 'Signature'), '2 reviewers');
    await seen(anyone.page, 'made the token of 1 reviewer after the review began');
    expect(await anyone.page.getByText(/raj|New token|Team: cardio/).count()).toBe(0);

    // A real one would take a second server to release it.
    await runSql(server, 'UPDATE release_signature SET signed_here = FALSE');
    await visit(anyone.page, pageOf(draft));
    await seen(anyone.page, 'It was neither approved nor checked here.');
    expect(await anyone.page.getByText(/Approved by|Signed here/).count()).toBe(0);
    expect([...problems, ...anyone.problems]).toEqual([]);
  });
});
