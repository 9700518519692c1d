import { stringifyJson } from '../../../src/fhir/json.js';
import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { formOf, inventedGuide } from '../../support/guides.js';
import { attachment, diagnosticsOf, library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { filledForm, HOSTILE, LEAST_ANSWERS } from '../../support/templates.js';
import {
  button,
  confirm,
  flawsOn,
  itemsIn,
  link,
  openAs,
  pageOf,
  save,
  seen,
  visit,
} from '../../support/web.js';

/** Every optional question of each template, answered. */
const MOST_ANSWERS = {
  Evidence: {
    referenceExposure: HOSTILE,
    assertion: HOSTILE,
    statistic: 'C16932',
    estimate: '0.700',
    low: '0.5',
    high: '0.9',
    participants: '120',
    certainty: 'low',
  },
  Library: { name: 'Patient' },
  Measure: { scoring: 'ratio', 'denominator-exclusion': `${HOSTILE}\ninclude Absent` },
  MessageDefinition: { count: 'many', category: 'consequence', response: 'always' },
  TestScript: { request: 'read', id: 'a', expression: 'Patient.active' },
  ValueSet: { codes: `1 ${HOSTILE}\nhttp://snomed.info/sct\n2\nurn:oid:2.999\n3` },
};

const field = (page, label) => page.getByLabel(label, { exact: true });
const expectInert = async (page) =>
  expect(await page.locator('main img, main [href^="javascript"]').count()).toBe(0);

// The tests run in order on one server, which begins empty.
describeWithBrowser('starting from nothing', () => {
  const server = useServer({ flags: ['--anonymous', 'released'] });
  const browser = useBrowser();
  let author, reviewer;
  beforeAll(async () => {
    author = await server.user('author', 'ana');
    reviewer = await server.user('reviewer', 'raj');
  });

  test('an empty repository tells each role how to begin, and terminology alone is listed', async () => {
    const reader = await openAs(browser, await server.user('reader'), '/');
    await seen(reader.page, 'An author can write one under New');
    expect(await reader.page.getByRole('link', { name: /^New/ }).count()).toBe(0);

    const { page, problems } = await openAs(browser, author, '/');
    await seen(page, `canonry push . --server ${server.address}`);
    problems.push(...(await flawsOn(page)));
    await server.admin.create({ resourceType: 'ValueSet', title: 'Drinks', status: 'active' });
    await visit(page, '/');
    await link(itemsIn(page, 'Value sets'), 'Drinks').waitFor();
    expect(problems).toEqual([]);
  });

  test('a Library is made from nothing, given a test case, and released', async () => {
    const { page, problems } = await openAs(browser, author, '/');
    await link(page, 'New').click();
    await link(itemsIn(page, 'Kinds'), 'Library').click();
    await field(page, 'Title').fill('Ward falls');
    await field(page, 'Description').fill('Invented for a test.');
    await field(page, 'Publisher').fill('Tests');
    await field(page, 'Canonical url').fill('http://example.org/ward/Library/WardFalls');
    await button(page, 'Create the draft').click();
    await page.getByRole('textbox', { name: 'CQL', exact: true }).click();
    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.insertText('\ndefine "Is Old":\n  AgeInYearsAt(@2026-01-01) >= 75\n');
    await save(page);

    await link(page, 'Tests').click();
    await link(page, 'Add a case').click();
    await field(page, 'Name').fill('old');
    await field(page, 'Born on').fill('1940-05-06');
    await button(page, 'Save the case').click();
    await confirm(page, 'Accept these results as expected', 'Accept');
    await seen(page, '1 of 1 case passed');
    expect(await page.getByRole('row', { name: /^Is Old/ }).innerText()).toMatch(/true\s+true/);
    await confirm(page, 'Submit for review', 'Submit');
    await page.waitForURL(/review$/);

    const { pathname } = new URL(page.url());
    const raj = await openAs(browser, reviewer, pathname);
    await button(raj.page, 'Approve').click();
    await seen(raj.page, 'You have approved');
    const admin = await openAs(browser, server.admin, pathname.replace(/review$/, 'history'));
    await confirm(admin.page, 'Release', 'Release for good');
    await seen(admin.page, 'Released by admin');
    await seen(admin.page, 'Created by ana');
    const { body } = await server.anonymous.resolve('http://example.org/ward/Library/WardFalls');
    expect(body).toMatchObject({ status: 'active', version: '1.0.0', experimental: false });
    expect([...problems, ...raj.problems, ...admin.problems]).toEqual([]);
  });

  test.each(['R4', 'R4B', 'R5'])('every template passes the gates in %s', async (fhir) => {
    const [ana, raj, admin] = [author, reviewer, server.admin].map((it) =>
      it.on(fhir.toLowerCase()),
    );
    for (const type of Object.keys(LEAST_ANSWERS))
      for (const typed of [{}, { title: `Most ${HOSTILE}`, ...MOST_ANSWERS[type] }]) {
        const { faults, build } = filledForm(type, { fhir, ...typed });
        expect([type, faults]).toEqual([type, {}]);
        const stored = [];
        for (const resource of build()) {
          const answer = await ana.post(resource.resourceType, stringifyJson(resource));
          expect(answer.status === 201 ? '' : diagnosticsOf(answer)).toBe('');
          stored.push(answer.body);
        }
        await raj.operate(stored[0], 'approve');
        const release = await admin.operate(stored[0], 'release');
        expect([type, release.status === 200 ? '' : diagnosticsOf(release)]).toEqual([type, '']);
      }
  });

  test('a fault is told at its field, and what was typed is kept', async () => {
    const url = 'http://example.org/ward/MessageDefinition/Fell';
    const [taken] = filledForm('MessageDefinition', { url }).build();
    await author.create(taken);
    const { page, problems } = await openAs(browser, author, '/new');
    await itemsIn(page, 'Kinds').first().waitFor();
    problems.push(...(await flawsOn(page)));
    await link(page, 'Message definition').click();
    async function refusedAt(label, message) {
      await button(page, 'Create the draft').click();
      await seen(page.locator('.field', { has: field(page, label) }).getByRole('alert'), message);
      await field(page, label).and(page.locator(':focus')).waitFor();
    }
    await refusedAt('Title', 'Fill this in.');
    problems.push(...(await flawsOn(page)));
    const answers = {
      Title: HOSTILE,
      Description: HOSTILE,
      Publisher: HOSTILE,
      Event: 'http://example.org/events/fell',
      'Resource that it carries': 'Encountre',
      'Canonical url': url,
    };
    for (const [label, text] of Object.entries(answers)) await field(page, label).fill(text);
    await refusedAt('Resource that it carries', 'Encountre');
    await field(page, 'Resource that it carries').fill('Encounter');
    await refusedAt('Version', `Version 1.0.0 of ${url} is taken.`);

    await visit(page, '/new?type=MessageDefinition');
    expect(await field(page, 'Description').inputValue()).toBe(HOSTILE);
    await field(page, 'Version').fill('2.0.0');
    await button(page, 'Create the draft').click();
    await page.getByRole('heading', { name: HOSTILE, level: 1 }).waitFor();
    await expectInert(page);
    expect(problems).toEqual([expect.stringContaining('409')]);
  });

  test('the catalogue opens on guides, marks what a search found, and leads to a release', async () => {
    const { files, packageId } = inventedGuide();
    Object.assign(files['input/guide.json'], { title: 'Ward guide', description: HOSTILE });
    const pushed = await author.post('/api/change-sets/push?title=Begin', formOf(files));
    await reviewer.post(`/api/change-sets/${pushed.body.changeSet}/approve`);
    await server.admin.post(`/api/change-sets/${pushed.body.changeSet}/release`);

    const { page, problems } = await openAs(browser, server.anonymous, '/');
    await link(itemsIn(page, 'Guides'), '3 libraries').waitFor();
    const sections = await page.locator('.card h2').allTextContents();
    expect(sections.slice(0, 3)).toEqual(['Guides', 'Measures', 'Libraries']);
    expect(sections).not.toContain('Value sets');
    await expectInert(page);
    await page.getByRole('link', { name: /^\d+ value sets$/ }).click();
    await link(page, 'Drinks').waitFor();

    await visit(page, '/?q=ward+old');
    const row = itemsIn(page, 'Artifacts').filter({ hasText: 'Ward falls' });
    await link(row, 'CQL, line 13').waitFor();
    expect(await row.locator('mark').allTextContents()).toEqual(['Ward', 'Old']);
    await visit(page, '/?q=onerror');
    await seen(page.locator('mark'), 'onerror');
    await expectInert(page);
    problems.push(...(await flawsOn(page)));

    await visit(page, '/');
    await link(page, 'Ward guide').click();
    await seen(page, `npm install ${packageId}@1.0.0 --registry ${server.address}/packages`);
    await link(itemsIn(page, 'Libraries'), 'Shared').waitFor();
    expect(await itemsIn(page, 'Releases').allInnerTexts()).toEqual([
      expect.not.stringMatching(/Begin|Change set/),
    ]);
    problems.push(...(await flawsOn(page)));
    const ana = await openAs(browser, author, new URL(page.url()).pathname);
    await seen(itemsIn(ana.page, 'Releases'), 'Begin');
    expect(problems).toEqual([]);
  });

  test('the editor saves "not experimental", and inserted text changes no other line', async () => {
    const cql = "library Invented version '1.0.0'\n\ndefine A: 1\ndefine B: 2\ndefine C: 3\n";
    const draft = await author.create(
      library({ experimental: undefined, content: [attachment('text/cql', cql)] }),
    );
    const { page, problems } = await openAs(browser, author, pageOf(draft, 'edit'));
    await page.getByRole('radio', { name: /^No/ }).check();
    await button(page, 'CQL').click();
    await page.getByRole('textbox', { name: 'CQL', exact: true }).click();
    for (const key of ['ControlOrMeta+Home', 'ArrowDown', 'ArrowDown', 'End', 'Shift+ArrowRight'])
      await page.keyboard.press(key);
    // The line break after A is selected. The caret moves away, and text arrives before the editor is told.
    await page.evaluate(`addEventListener('beforeinput', () => {
      const line = document.querySelectorAll('.cm-line')[4];
      getSelection().collapse(line, line.childNodes.length);
    }, { capture: true, once: true })`);
    await page.keyboard.insertText(' + 4');
    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.insertText('\ndefine D: 5');
    await save(page);

    const { body } = await author.get(`Library/${draft.id}`);
    expect(body.experimental).toBe(false);
    expect(Buffer.from(body.content[0].data, 'base64').toString()).toBe(
      `${cql.replace('C: 3', 'C: 3 + 4')}\ndefine D: 5`,
    );
    expect(problems).toEqual([]);
  });
});
