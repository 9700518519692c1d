import { createHash } from 'node:crypto';
import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { attachment, library, newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import {
  barriersOn,
  button,
  confirm,
  itemsIn,
  link,
  openAs,
  pageOf,
  replaceText,
  save,
  seen,
  visit,
} from '../../support/web.js';

const cqlOf = (version, target = 1500, last = 'true') =>
  `// Invented for a test: µ.\nlibrary Invented version '${version}'\n\ndefine "Target": ${target}\n\ndefine "Second": 2\n\ndefine "Last": ${last}\n`;
const withCql = (cql, fields) => library({ content: [attachment('text/cql', cql)], ...fields });
const textOf = ({ content }) => Buffer.from(content[0].data, 'base64').toString();

describeWithBrowser('working in the web app', () => {
  const server = useServer();
  const browser = useBrowser();
  let author, reviewer;
  beforeAll(async () => {
    author = await server.user('author', 'ana');
    reviewer = await server.user('reviewer', 'raj');
  });

  test('a draft goes from import, through a comment, a fix and an approval, to the REST lookup', async () => {
    const { url } = await server.admin.create(withCql(cqlOf('1.0.0'), { status: 'active' }));
    await server.admin.create(
      library({
        title: 'A user of it',
        status: 'active',
        relatedArtifact: [{ type: 'depends-on', resource: url }],
      }),
    );
    const draft = withCql(cqlOf('1.1.0', 120), {
      url,
      version: '1.1.0-draft',
      title: 'Fluid target',
    });

    const ana = await openAs(browser, author, '/import');
    await ana.page.getByLabel('Choose files').setInputFiles({
      name: 'draft.json',
      mimeType: 'application/json',
      buffer: Buffer.from(JSON.stringify(draft)),
    });
    await seen(ana.page, '1 created');
    await link(ana.page, 'See the drafts').click();
    await link(ana.page, 'Fluid target').click();
    await confirm(ana.page, 'Submit for review', 'Submit');
    await seen(ana.page, 'submitted it for review');
    expect(await ana.page.getByRole('button', { name: /^(Approve|Release)$/ }).count()).toBe(0);

    const raj = await openAs(browser, reviewer, '/reviews');
    await link(raj.page.getByRole('list', { name: 'Waiting for you' }), 'Fluid target').click();
    await button(raj.page, 'Comment on line 4').waitFor();
    expect(await raj.page.locator('.line.removed code').allTextContents()).toContain(
      'define "Target": 1500',
    );
    await button(raj.page, 'Comment on line 2').focus();
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await raj.page.keyboard.press(key);
    expect(await raj.page.locator('.token-changed').allTextContents()).toEqual(
      expect.arrayContaining(['1500', '120']),
    );
    await raj.page.getByLabel('Your comment on line 4').fill('Should this be **1200**?');
    await button(raj.page.locator('.line-notes'), 'Post comment').click();
    await raj.page.locator('.line-notes .thread').waitFor();
    await raj.page.getByLabel('Note').fill('See line 4.');
    await button(raj.page, 'Request changes').click();
    await seen(raj.page, 'Changes requested');

    await link(ana.page, 'Edit').click();
    await button(ana.page, 'CQL').click();
    await replaceText(ana.page, 'CQL', cqlOf('1.1.0', 1200));
    await save(ana.page);
    await ana.page.getByRole('link', { name: /^Review\b/ }).click();
    await button(ana.page, 'Reply').click();
    await ana.page.getByLabel('Your reply').fill('Mended.');
    await button(ana.page, 'Post reply').click();
    await ana.page.locator('.post', { hasText: 'Mended.' }).waitFor();

    await raj.page.reload();
    await seen(raj.page, 'Outdated');
    await button(raj.page, 'Resolve').click();
    await button(raj.page, 'Reopen').waitFor();
    await button(raj.page, 'Approve').click();
    await seen(raj.page, 'You have approved');

    const admin = await openAs(browser, server.admin, new URL(raj.page.url()).pathname);
    await button(admin.page, 'Release').click();
    const dialog = admin.page.getByRole('dialog');
    await link(dialog, 'A user of it').waitFor();
    await dialog.getByRole('list', { name: 'Release gates' }).waitFor();
    expect(await dialog.getByRole('img', { name: 'Met', exact: true }).count()).toBe(5);
    expect((await server.anonymous.resolve(url)).body.version).toBe('1.0.0');
    await button(dialog, 'Release for good').click();
    await button(admin.page, 'Retire').waitFor();

    const released = (await server.anonymous.resolve(url)).body;
    expect([released.version, released.status, textOf(released)]).toEqual([
      '1.1.0',
      'active',
      cqlOf('1.1.0', 1200),
    ]);
    expect([...ana.problems, ...raj.problems, ...admin.problems]).toEqual([]);
  });

  test("a Library's first case is added and accepted, and shows the impact of a single draft", async () => {
    const { url } = await server.admin.create(withCql(cqlOf('1.0.0'), { status: 'active' }));
    const draft = await author.create(withCql(cqlOf('1.1.0', 1200), { url, version: '1.1.0' }));
    const { page, problems } = await openAs(browser, author, pageOf(draft, 'tests'));
    await seen(page, 'This Library has no test cases');
    await link(page, 'Add a case').click();
    await page.getByLabel('Name').fill('a & b');
    await page.getByLabel('Description').fill('Anyone at all');
    await button(page, 'Save the case').click();
    await seen(page, 'It expects nothing');

    // Results that changed after the page showed them are not accepted.
    const content = [attachment('text/cql', cqlOf('1.1.0', 900))];
    await author.put(`Library/${draft.id}`, { ...draft, content });
    await button(page, 'Accept these results as expected').click();
    await button(page, 'Accept').click();
    await seen(page.getByRole('alert'), 'has changed since you saw these results');
    await page.reload();
    await page.getByRole('row', { name: 'Target not set 900' }).waitFor();
    await confirm(page, 'Accept these results as expected', 'Accept');
    await page.getByRole('row', { name: 'Target 900 900' }).waitFor();

    await link(page, 'Review').click();
    await seen(page, '1 case added');
    const effect = page.locator('.effect', { hasText: 'has another value for "Target"' });
    await seen(effect, '1500 → 900');
    await link(effect, 'Anyone at all').click();
    await seen(itemsIn(page, 'Test cases'), 'a & b');
    await confirm(page, 'Remove', 'Remove the case');
    await seen(page, 'This Library has no test cases');
    expect(problems).toEqual([]);
  });

  test("a case's unsaved edit outlasts a visit to another tab, and overwrites no later edit", async () => {
    const draft = await author.create(withCql(cqlOf('1.0.0')));
    const { createTestCase: stored } = await author.data(
      `mutation ($input: TestCaseInput!) { createTestCase(url: "${draft.url}", name: "one", input: $input) { id } }`,
      { input: { description: 'First', data: [{ resourceType: 'Patient', id: 'p' }] } },
    );
    const { page } = await openAs(browser, author, pageOf(draft, 'tests'));
    const description = page.getByLabel('Description');
    await link(page, 'Edit the case').click();
    await description.fill('Mine');
    await link(page, 'History').click();
    await author.data(
      `mutation { editTestCase(id: "${stored.id}", input: { description: "Theirs" }) { id } }`,
    );

    await page.goBack();
    await seen(page, 'This is your unsaved work');
    expect(await description.inputValue()).toBe('Mine');
    await button(page, 'Save the case').click();
    await seen(page.getByRole('alert'), 'has changed');

    await button(page, 'Cancel').click();
    await link(page, 'Edit the case').click();
    expect(await description.inputValue()).toBe('Theirs');
    await description.fill('Ours');
    await button(page, 'Save the case').click();
    await link(page, 'Edit the case').click();
    expect(await description.inputValue()).toBe('Ours');
    expect(await page.getByText('This is your unsaved work').count()).toBe(0);
  });

  test('a review shows a changed expectation and a removed case, though nothing else has changed', async () => {
    const first = await author.create(withCql(cqlOf('1.0.0')));
    const expecting = (valueInteger) => ({
      resourceType: 'Parameters',
      parameter: [{ name: 'Target', valueInteger }],
    });
    async function addCase(name) {
      const input = { data: [{ resourceType: 'Patient', id: 'p' }], expected: expecting(1500) };
      const added = await author.data(
        `mutation ($input: TestCaseInput!) { createTestCase(url: "${first.url}", name: "${name}", input: $input) { id } }`,
        { input },
      );
      return added.createTestCase.id;
    }
    const [kept, dropped] = [await addCase('kept'), await addCase('dropped')];
    await reviewer.operate(first, 'approve');
    await server.admin.operate(first, 'release');
    const drafted = await author.operate(first, 'draft', { version: '1.1.0', dependents: true });
    await author.data(
      `mutation ($input: TestCaseInput!) { editTestCase(id: "${kept}", input: $input) { id } deleteTestCase(id: "${dropped}") }`,
      { input: { expected: expecting(1200) } },
    );

    const path = `/change-sets/${drafted.headers['canonry-change-set']}`;
    const { page, problems } = await openAs(browser, reviewer, path);
    await seen(page, "No patient's result changes");
    await seen(page.locator('.member'), '2 test cases differ');
    await seen(page.locator('.member'), 'Its test cases have changed');
    expect(await page.locator('.effect').allInnerTexts()).toEqual([
      expect.stringMatching(/^Removed\s+dropped\s+It expected Target: 1500$/),
      expect.stringMatching(/^Changed\s+kept\s+Expected Target: 1500 → 1200$/),
    ]);
    problems.push(...(await barriersOn(page)));

    await visit(page, pageOf(first, 'tests'));
    await seen(page, '2 of 2 cases passed');
    await link(page, 'Run the present cases on it').click();
    await seen(page, '0 of 1 case passed');
    expect(problems).toEqual([]);
  });

  test('an edit keeps the digits of decimals and other attachments, and gives the CQL its size and hash', async () => {
    const other = attachment('text/plain', 'Left alone.');
    const resource = library({
      extension: [{ url: 'http://example.org/test/weight', valueDecimal: 'DIGITS' }],
      content: [other, attachment('text/cql', cqlOf('1.0.0'))],
    });
    const { body: draft } = await author.post(
      'Library',
      JSON.stringify(resource).replace('"DIGITS"', '0.700'),
    );
    // The editor draws only the lines that are in sight.
    const viewport = { width: 1280, height: 2000 };
    const { page, problems } = await openAs(browser, author, pageOf(draft, 'edit'), { viewport });
    await page.getByLabel('Title').fill('Retitled');
    await button(page, 'JSON').click();
    // It draws the first lines at once, and the rest after it has measured itself.
    await seen(page.getByRole('textbox', { name: 'JSON' }), 'text/cql');
    const json = await page.getByRole('textbox', { name: 'JSON' }).innerText();
    expect(json).toContain('0.700');
    expect(json).not.toContain(other.data);

    await button(page, 'CQL').click();
    await replaceText(page, 'CQL', cqlOf('1.0.0', 'Unheard'));
    await button(page, 'Line 4, column 18').waitFor();
    expect(await page.locator('.cm-lintRange-error').textContent()).toBe('Unheard');
    const cql = cqlOf('1.0.0', 900);
    await replaceText(page, 'CQL', cql);
    await seen(page, 'The CQL compiles.');
    await save(page);

    const { body, text } = await author.get(`Library/${draft.id}`);
    const [size, hash] = [Buffer.byteLength(cql), createHash('sha1').update(cql).digest('base64')];
    expect([body.title, body.content]).toEqual([
      'Retitled',
      [other, { ...attachment('text/cql', cql), size, hash }],
    ]);
    expect(text).toContain('"valueDecimal":0.700');
    expect(problems).toEqual([]);
  });

  test('a dropped .cql file becomes a draft, whose stored ELM follows its edits', async () => {
    const cql = (target) => cqlOf('1.0.0', target).replace('library Invented', 'library Dropped');
    const { page, problems } = await openAs(browser, author, '/import');
    await page.getByLabel('Base url').fill('http://example.org/test');
    const dataTransfer = await page.evaluateHandle(`new DataTransfer()`);
    await dataTransfer.evaluate(
      ({ items }, text) => items.add(new File([text], 'Dropped.cql')),
      cql(1500),
    );
    await page.locator('.drop-zone').dispatchEvent('drop', { dataTransfer });
    await link(page, 'See the drafts').click();
    await link(page, 'Dropped').click();
    await link(page, 'CQL').click();
    await button(page, 'Compile').click();
    await confirm(page, 'Store ELM', 'Store it');
    await link(page, 'Edit').click();
    await button(page, 'CQL').click();
    await replaceText(page, 'CQL', cql(98765));
    await save(page);

    const { content } = (await author.resolve('http://example.org/test/Library/Dropped')).body;
    const elm = content.filter(({ contentType }) => contentType === 'application/elm+json');
    expect(textOf({ content: elm })).toContain('98765');
    expect(problems).toEqual([]);
  });

  test('nothing typed is lost to a reload, or to someone who saved first', async () => {
    const draft = await author.create(withCql(cqlOf('1.0.0')));
    const { page, problems } = await openAs(browser, author, pageOf(draft, 'edit'));
    page.on('dialog', (dialog) => dialog.accept());
    await page.getByLabel('Title').fill('My title');
    await button(page, 'CQL').click();
    await replaceText(page, 'CQL', cqlOf('1.0.0', 900));
    const content = [attachment('text/cql', cqlOf('1.0.0', 1500, 'false'))];
    await server.admin.put(`Library/${draft.id}`, {
      ...draft,
      title: 'Their title',
      publisher: 'Theirs',
      content,
    });

    await page.reload();
    await button(page, 'Save').click();
    await seen(page.getByRole('alert'), 'Someone else saved first');
    expect(await page.locator('.copyable pre').allTextContents()).toEqual(['Their title']);
    await save(page);

    const { body } = await author.get(`Library/${draft.id}`);
    expect([body.title, body.publisher, textOf(body)]).toEqual([
      'My title',
      'Theirs',
      cqlOf('1.0.0', 900, 'false'),
    ]);
    expect(problems).toEqual([]);
  });

  test('a reviewer cannot approve content that changed after the page showed it', async () => {
    const draft = await author.create(library());
    const { page } = await openAs(browser, reviewer, pageOf(draft, 'review'));
    await button(page, 'Approve').waitFor();
    await author.put(`Library/${draft.id}`, { ...draft, title: 'Changed meanwhile' });
    await button(page, 'Approve').click();
    await seen(page, 'edited while you were reading');
    const { artifact } = await author.data(
      `{ artifact(type: "Library", id: "${draft.id}") { review { approvals { user } } } }`,
    );
    expect(artifact.review.approvals).toEqual([]);
  });

  test('nor guidance that came after the page showed the comments', async () => {
    const draft = await author.create(library());
    const { page } = await openAs(browser, reviewer, pageOf(draft, 'review'));
    await button(page, 'Approve').waitFor();
    await author.operate(draft, 'comment', { type: 'guidance', text: 'Give 500 mg.' });
    await button(page, 'Approve').click();
    await seen(page, 'changed while you were reading');
    await seen(page, 'Give 500 mg.');
    await button(page, 'I have read it again').click();
    await button(page, 'Approve').click();
    await seen(page, 'You have approved this content.');
  });

  test("a comment follows its writer to another line, and the draft's writer is offered no way past the gates", async () => {
    const draft = await server.admin.create(withCql(cqlOf('1.0.0')));
    const { page } = await openAs(browser, server.admin, pageOf(draft, 'review'));
    await button(page, 'Comment on line 4').click();
    await page.keyboard.type('Both of these.');
    await button(page, 'Comment on line 6').click({ modifiers: ['Shift'] });
    await page.getByLabel('Your comment on lines 4–6').press('ControlOrMeta+Enter');
    await seen(page, '1 thread is still open.');
    const { artifact } = await author.data(
      `{ artifact(type: "Library", id: "${draft.id}") { comments { text targets } } }`,
    );
    expect(artifact.comments).toEqual([
      { text: 'Both of these.', targets: ['#Library.content[0]:4-6'] },
    ]);
    expect(await page.locator(':focus').getAttribute('aria-label')).toBe('Comment on line 6');

    expect(await button(page, 'Approve').count()).toBe(0);
    await button(page, 'Release').click();
    await page.getByRole('button', { name: 'Release for good', disabled: true }).waitFor();
  });

  test('whoever wrote the content is offered no approval, in whatever case their name is written', async () => {
    const draft = await author.create(library());
    const { page } = await openAs(
      browser,
      await server.user('reviewer', 'ANA'),
      pageOf(draft, 'review'),
    );
    await seen(page, 'You wrote or edited this content');
    expect(await button(page, 'Approve').count()).toBe(0);
  });

  test('what arrives after an approval is a warning, and what moves voids it', async () => {
    const [moving, late] = ['http://example.org/test/Library/Moving', newUrl()];
    await server.admin.create(library({ url: moving, status: 'active' }));
    const draft = await author.create(
      library({
        url: 'http://example.org/test/Library/Leaning',
        relatedArtifact: [moving, late].map((resource) => ({ type: 'depends-on', resource })),
      }),
    );
    await reviewer.operate(draft, 'approve');
    await server.admin.create(library({ url: late, status: 'active' }));
    const { page, problems } = await openAs(browser, reviewer, pageOf(draft, 'review'));
    await seen(
      page.getByRole('list', { name: 'Warnings' }),
      `${late} was missing when it was approved`,
    );

    await server.admin.create(library({ url: moving, version: '1.1.0', status: 'active' }));
    await page.reload();
    await seen(
      page.getByRole('list', { name: 'Release gates' }),
      `The approval of raj no longer counts: ${moving}, in Library/Leaning, meant 1.0.0 and now means 1.1.0.`,
    );
    await seen(page.locator('.review-event'), 'raj approved, which no longer counts');
    expect([await button(page, 'Approve').count(), problems]).toEqual([1, []]);
  });

  test('a change set is discussed, waived, approved and released on its page', async () => {
    const released = await server.admin.create(
      withCql(cqlOf('1.0.0'), { status: 'active', title: 'Limits' }),
    );
    const relatedArtifact = [{ type: 'depends-on', resource: released.url }];
    const follower = await server.admin.create(
      library({ title: 'Follower', status: 'active', relatedArtifact }),
    );
    const drafted = await author.operate(released, 'draft', { version: '1.1.0', dependents: true });
    const [id, draft] = [drafted.headers['canonry-change-set'], drafted.body.entry[0].resource];
    const content = [attachment('text/cql', cqlOf('1.1.0', 1200))];
    await author.put(`Library/${draft.id}`, { ...draft, content, description: undefined });
    const description = 'Is **lower** <img src=x>';
    await author.request('PATCH', `/api/change-sets/${id}`, {
      description,
      externals: ['http://kept.example/'],
    });

    const ana = await openAs(browser, author, pageOf(draft, 'review'));
    await seen(ana.page, 'It is approved and released with the rest of');
    expect(await ana.page.getByRole('button', { name: /^(Submit|Approve|Release)/ }).count()).toBe(
      0,
    );
    await link(ana.page, `Review change set ${id}`).click();
    await confirm(ana.page, 'Submit for review', 'Submit');

    const { page, problems } = await openAs(browser, reviewer, '/reviews');
    await link(page.getByRole('list', { name: 'Open change sets' }), 'Limits 1.1.0').click();
    await seen(page, 'Is lower <img src=x>');
    await seen(page.getByRole('list', { name: 'Externals' }), 'http://kept.example/');
    await seen(page.locator('.line.added'), 'define "Target": 1200');
    expect(await page.getByText('Follower', { exact: true }).count()).toBe(0);
    await page.getByRole('button', { name: /^1 following/ }).click();
    await page.getByText('Follower', { exact: true }).click();
    await link(page, `${follower.url}|1.1.0`).waitFor();

    await page.getByLabel('Add a comment').fill('Why 1200?');
    await page.getByLabel('Open a thread').check();
    await button(page, 'Post comment').click();
    await seen(page, '1 thread is still open.');
    expect(await barriersOn(page)).toEqual([]);
    await button(page, 'Resolve').click();
    await seen(page, 'No review thread is open.');

    await button(page, 'Waive').click();
    await page.getByRole('dialog').getByLabel('Reason').fill('It speaks for itself.');
    await button(page, 'Waive the rule').click();
    await seen(page.getByRole('list', { name: 'Waivers' }), 'It speaks for itself.');
    await seen(page, '1 waived');
    await button(page, 'Approve').click();
    await seen(page, 'You have approved this content.');

    const admin = await openAs(browser, server.admin, `/change-sets/${id}`);
    await confirm(admin.page, 'Release', 'Release for good');
    await seen(admin.page, 'Released by');
    expect((await author.resolve(follower.url)).body).toMatchObject({
      version: '1.1.0',
      status: 'active',
    });
    await visit(admin.page, '/admin/audit?action=waive');
    await link(admin.page, `Change set ${id}`).waitFor();
    expect([...ana.problems, ...problems, ...admin.problems]).toEqual([]);
  });

  test("a comment is withdrawn by its writer, and with other people's replies only by an admin", async () => {
    const draft = await author.create(library());
    const comment = (by, input) => by.operate(draft, 'comment', { type: 'review', ...input });
    const commentsNow = async () =>
      (
        await author.data(
          `{ artifact(type: "Library", id: "${draft.id}") { comments { id text } } }`,
        )
      ).artifact.comments;
    await comment(author, { text: 'Answered.' });
    const [{ id: replyTo }] = await commentsNow();
    await comment(reviewer, { text: 'Their reply.', replyTo });
    await comment(author, { text: 'My reply.', replyTo });
    await comment(author, { text: '<b>Alone.</b>' });
    const withdrawable = (page) =>
      page
        .locator('.post', { has: button(page, 'Withdraw') })
        .locator('.prose')
        .allInnerTexts();
    async function withdraw(page, text, told) {
      const post = page.locator('.post', { hasText: text });
      await button(post, 'Withdraw').click();
      await seen(page.getByRole('dialog'), text);
      await seen(page.getByRole('dialog'), told);
      await button(page.getByRole('dialog'), 'Withdraw').click();
      await post.waitFor({ state: 'detached' });
    }

    const ana = await openAs(browser, author, pageOf(draft, 'review'));
    await seen(ana.page, 'Alone.');
    expect(await withdrawable(ana.page)).toEqual(['My reply.', '<b>Alone.</b>']);
    await withdraw(ana.page, '<b>Alone.</b>', 'Withdraw your comment?');
    await withdraw(ana.page, 'My reply.', 'It leaves the conversation.');

    const admin = await openAs(browser, server.admin, pageOf(draft, 'review'));
    await withdraw(admin.page, 'Answered.', 'with its 1 reply');
    expect([await commentsNow(), ana.problems, admin.problems]).toEqual([[], [], []]);
  });

  test('a comment that came after the approvals stays out of the release, and only it can be withdrawn', async () => {
    const draft = await author.create(library());
    await author.operate(draft, 'comment', { type: 'guidance', text: 'In time.' });
    await reviewer.operate(draft, 'approve');
    await author.operate(draft, 'comment', { type: 'guidance', text: '<i>Late.</i>' });
    const warning = 'The guidance comment "<i>Late.</i>" of ana came after the approvals';
    const { page, problems } = await openAs(browser, server.admin, pageOf(draft, 'review'));
    await seen(page.getByRole('list', { name: 'Warnings' }), warning);
    await confirm(page, 'Release', 'Release for good');
    await seen(page.locator('.artifact-head'), warning);
    const [early, late] = ['In time.', 'Late.'].map((hasText) =>
      page.locator('.post', { hasText }),
    );
    await seen(early, /^part of the release/);
    await seen(late, 'not part of the release');
    expect([
      await button(early, 'Withdraw').count(),
      await button(late, 'Withdraw').count(),
      problems,
    ]).toEqual([0, 1, []]);
  });

  test('only an admin imports a bare file as released, and never together with drafts', async () => {
    const ana = await openAs(browser, author, '/import');
    await seen(ana.page, 'Every artifact is stored as a draft.');
    expect(await ana.page.getByLabel('no status of its own').count()).toBe(0);

    const { page, problems } = await openAs(browser, server.admin, '/import');
    const [asReleased, keepStatus] = ['no status of its own', 'Keep the status'].map((label) =>
      page.getByLabel(label),
    );
    async function statusOfImported(name) {
      const answered = page.waitForResponse(/\$import/);
      await page.getByLabel('Choose files').setInputFiles({
        name: `${name}.cql`,
        mimeType: 'text/cql',
        buffer: Buffer.from(`library ${name} version '1.0.0'`),
      });
      await answered;
      await seen(page, '1 created');
      return (await author.resolve(`http://example.org/test/Library/${name}`)).body.status;
    }
    await page.getByLabel('Base url').fill('http://example.org/test');
    await asReleased.check();
    expect(await statusOfImported('Published')).toBe('active');
    await keepStatus.uncheck();
    expect([await asReleased.isChecked(), await asReleased.isDisabled()]).toEqual([false, true]);
    expect([await statusOfImported('Unpublished'), problems]).toEqual(['draft', []]);
  });

  test('a released version can be followed by a draft, and retired once its users are shown', async () => {
    const active = await server.admin.create(library({ status: 'active' }));
    await author.create(
      library({
        title: 'Leans on it',
        relatedArtifact: [{ type: 'depends-on', resource: active.url }],
      }),
    );
    const { page, problems } = await openAs(browser, server.admin, pageOf(active));
    await button(page, 'Retire').click();
    await link(page.getByRole('dialog'), 'Leans on it').waitFor();
    await button(page, 'Retire for good').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await confirm(page, 'New version', 'Create the draft');
    await button(page, 'Save').waitFor();
    const { resolve } = await author.data(
      `{ resolve(canonical: "${active.url}") { versions { version status } } }`,
    );
    expect(resolve.versions).toEqual([
      { version: '1.1.0-draft', status: 'draft' },
      { version: '1.0.0', status: 'retired' },
    ]);
    expect(problems).toEqual([]);
  });

  test("users' markup, script and javascript: links stay inert", async () => {
    const markup = '<img src=x onerror="window.ran=1"><script>window.ran=1</script>';
    const markdown = `${markup}\n\n[a link](javascript:window.ran=1) ![a picture](/picture.png)`;
    const div = `<div xmlns="http://www.w3.org/1999/xhtml"><p style="position:fixed" onclick="window.ran=1">Told</p><script>window.ran=1</script><a href="javascript:window.ran=1">a link</a></div>`;
    const url = "http://example.org/test/Library/a';$(x)'";
    await author.post(
      '$import',
      library({
        id: 'marked-up',
        url,
        title: markup,
        description: markdown,
        text: { status: 'generated', div },
      }),
    );
    const draft = (await author.get('Library/marked-up')).body;
    await author.operate(draft, 'comment', { type: 'review', text: markdown });

    const { page, problems } = await openAs(browser, author, '/?q=onerror');
    async function expectInert() {
      for (const text of await page.getByText('a link', { exact: true }).all()) await text.click();
      expect(
        await page
          .locator('main :is(img, script, [onclick], [style], [href^="javascript"])')
          .count(),
      ).toBe(0);
      expect(await page.evaluate('window.ran')).toBeUndefined();
    }
    await link(page, markup).waitFor();
    await expectInert();
    await link(page, markup).click();
    await page.getByText('Told').click();
    expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(markup);
    expect(await page.getByText('a link', { exact: true }).count()).toBe(2);
    expect(await page.locator('pre', { hasText: 'curl' }).textContent()).toContain(
      `'canonical=http://example.org/test/Library/a'\\'';$(x)'\\''|1.0.0'`,
    );
    await expectInert();
    await page.getByRole('link', { name: /^Review\b/ }).click();
    await seen(page.locator('.thread'), markup);
    await expectInert();
    expect(problems).toEqual([]);
  });
});
