import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { attachment, library, newUrl } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { startLoopback, until } from '../../support/loopback.js';
import {
  button,
  confirm,
  flawsOn,
  itemsIn,
  link,
  openAs,
  pageOf,
  replaceText,
  seen,
  visit,
} from '../../support/web.js';

const inSamples = (...parts) => join(__dirname, '..', '..', '..', 'artifacts', ...parts);
const SAMPLE = 'http://example.org/hydration/Library/HydrationCheck';
const DRAFT = '/artifacts/r4/Library/hydration-check-draft';
const LONE_DRAFT = '/artifacts/r4/Library/lone';
const TESTS = '/artifacts/r4/Measure/discharge-hydration-draft/tests';
const EVIDENCE = '/artifacts/r5/Evidence/reminders-and-dehydration';

const CHECK = '/artifacts/r4/MessageDefinition/new-order/check';
const RUN = '/artifacts/r4/TestScript/library-is-served/run';

const ELSEWHERE = 'http://elsewhere.example.org/';

const click = (name) => (page) => button(page, name).first().click();

/** Each view: its address, a text that it shows once it is ready, and what to do there first. */
const VIEWS = [
  ['/', 'Hydration check'],
  ['/?q=unheard', 'Nothing matches'],
  ['/new?type=Evidence', 'Comparator'],
  ['/reviews', 'Lower the daily target'],
  [
    '/import',
    '1 unchanged',
    (page) =>
      page
        .getByLabel('Choose files')
        .setInputFiles(inSamples('input/vocabulary/ValueSet-drinks.json')),
  ],
  ['/admin/tokens', 'It stops working at once.', click('Revoke')],
  [
    '/admin/keys',
    'What it signed stays valid.',
    (page) => confirm(page, 'Rotate', 'Rotate the key'),
  ],
  ['/admin/webhooks', 'Nothing has been sent yet'],
  ['/admin/audit', 'The chain of hashes is intact', click('Verify the chain')],
  ['/sign-in', 'An admin makes one for you'],
  [DRAFT, '1.0.9', (page) => page.getByText('Version 1.1.0-draft').click()],
  [`${DRAFT}/cql`, 'Download ELM', click('Compile')],
  [`${DRAFT}/review`, 'Change set 1'],
  ['/change-sets/1', 'Daily Target'],
  [`${TESTS}?view=cql&coverage=case`, 'This case covers'],
  [`${TESTS}?edit=new`, 'birthDate'],
  [`${LONE_DRAFT}/review`, 'Dependencies released'],
  [`${LONE_DRAFT}/review`, 'Nothing here depends on this draft', click('Release')],
  [`${DRAFT}/dependencies`, 'needed by'],
  [`${DRAFT}/findings`, /^(No|\d+) findings?$/],
  [`${DRAFT}/history`, 'Revision 1'],
  [`${DRAFT}/source?format=xml`, 'http://hl7.org/fhir'],
  [`${DRAFT}/edit`, 'The CQL compiles.'],
  [`${DRAFT}/edit?part=cql`, 'The CQL compiles.'],
  ['/artifacts/r4/Library/ward-modelinfo/model', 'Retrievable'],
  [EVIDENCE, 'Risk of bias'],
  ['/artifacts/r4/Library/none', 'There is no such artifact'],
  [
    CHECK,
    'The message fits this definition.',
    async (page) => {
      await page
        .getByLabel('Or take it from a file')
        .setInputFiles(inSamples('orders', 'Bundle-sample-order.json'));
      await until(() => page.locator('textarea').first().inputValue());
      await button(page, 'Check the message').click();
    },
  ],
  [RUN, '1 of 1 test passed.', click('Run the script')],
];

describeWithBrowser('the views of the web app', () => {
  const flags = ['--samples', '--external', ELSEWHERE];
  let target;
  let servedStatus;
  beforeEach(() => {
    servedStatus = 'active';
  });
  beforeAll(async () => {
    target = await startLoopback(() => [200, library({ version: '1.0.10', status: servedStatus })]);
    flags.push('--test-target', target.address);
  });
  afterAll(() => target.stop());
  const server = useServer({ flags });
  const browser = useBrowser();
  beforeAll(async () => {
    await server.user('reader');
    await server.admin.put('Library/lone', library({ id: 'lone' }));
    await server.admin.post('/api/webhooks', { url: target.address, events: ['retired'] });
  });

  test('each has an address, no barrier and no error, wide and light or narrow and dark', async () => {
    const { page, problems } = await openAs(browser, server.admin, '/');
    for (const [path, text, prepare] of VIEWS) {
      await visit(page, path);
      await prepare?.(page);
      await page.getByText(text).filter({ visible: true }).first().waitFor();
      await page.locator('.spinner').first().waitFor({ state: 'detached' });
      expect([path, await page.getByRole('alert').count()]).toEqual([path, 0]);
      problems.push(...(await flawsOn(page)).map((it) => `${path} ${it}`));
    }
    expect(problems).toEqual([]);
  }, 300_000);

  test("the catalogue's first load is under 250 KB of compressed script", async () => {
    const { page } = await openAs(browser, server.anonymous, '/');
    await link(page, 'Hydration check').waitFor();
    const scripts = await page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .filter(({ name }) => name.endsWith('.js'))
        .map(({ encodedBodySize }) => encodedBodySize),
    );
    const bytes = scripts.reduce((sum, size) => sum + size, 0);
    expect(bytes).toBeGreaterThan(0);
    expect(bytes).toBeLessThan(250_000);
  });

  test('a search and its filters are kept in the address, and a pasted canonical goes to its artifact', async () => {
    const { page, problems } = await openAs(browser, server.anonymous, '/');
    await page.getByRole('searchbox').pressSequentially('hydration chec');
    await page.getByRole('button', { name: /^Draft/ }).click();
    await page.waitForURL(/\?q=hydration\+chec&status=draft$/);
    await page.reload();
    await seen(page, /^3 artifacts$/);
    expect(await page.locator('.artifact-row').allInnerTexts()).toEqual(
      expect.arrayContaining([
        expect.stringContaining('1.1.0-draft'),
        expect.stringContaining('Hydration on the ward'),
      ]),
    );

    await page.getByRole('searchbox').fill(`${SAMPLE}|1.0.9`);
    await seen(page, 'The latest release is 1.0.10');
    expect(page.url()).toMatch(/hydration-check-1\.0\.9$/);
    expect(await page.locator('.artifact-head button').count()).toBe(0);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Package (.tgz)').click(),
    ]);
    expect(download.suggestedFilename()).toBe('Library-hydration-check-1.0.9.tgz');
    expect(problems).toEqual([]);
  });

  test('a graph draws 100 value sets as one box, and what is missing or retired apart', async () => {
    const valueSet = (status) => ({
      resourceType: 'ValueSet',
      url: newUrl('ValueSet'),
      title: `Invented, ${status}`,
      status,
    });
    const sets = [valueSet('retired'), ...Array.from({ length: 100 }, () => valueSet('active'))];
    await server.admin.post('$import', {
      resourceType: 'Bundle',
      type: 'collection',
      entry: sets.map((resource) => ({ resource })),
    });
    const urls = [...sets.map(({ url }) => url), 'http://example.org/test/Library/Absent'];
    const root = await server.admin.create(
      library({ relatedArtifact: urls.map((resource) => ({ type: 'depends-on', resource })) }),
    );
    const { page } = await openAs(browser, server.anonymous, pageOf(root, 'dependencies'));
    await seen(page, '102 dependencies');
    expect(
      (await page.locator('.graph-box').allTextContents())
        .map((text) => text.split(' ·')[0])
        .sort(),
    ).toEqual([
      '100 ValueSetsactive',
      'Absentmissing',
      'Invented, retiredretired',
      'Inventeddraft',
    ]);
    await page.locator('.graph-box.group').click();
    await seen(page, '100 of 102');
  });

  test('stale entries and externals are folded from review to release, and the lock has each target once', async () => {
    const cqlOf = (name, lines = []) => [
      attachment(
        'text/cql',
        [`library ${name} version '1.0.0'`, "using FHIR version '4.0.1'", ...lines].join('\n'),
      ),
    ];
    const names = Array.from({ length: 7 }, (_, index) => `Part${index}`);
    const parts = [];
    for (const name of names) {
      const url = `http://example.org/new/Library/${name}`;
      parts.push(
        await server.admin.create(
          library({ url, name, title: name, status: 'active', content: cqlOf(name) }),
        ),
      );
    }
    const cited = await server.admin.create(
      library({ url: 'http://example.org/new/Library/Cited', status: 'active' }),
    );
    const external = `${ELSEWHERE}ValueSet/licensed`;
    const needed = [
      ...names.map((name) => `http://example.org/old/Library/${name}|1.0.0`),
      external,
    ];
    const root = await server.admin.create(
      library({
        name: 'Whole',
        content: cqlOf(
          'Whole',
          names.map((name) => `include ${name} version '1.0.0'`),
        ),
        relatedArtifact: [
          ...needed.map((resource) => ({ type: 'depends-on', resource })),
          { type: 'citation', resource: cited.url },
        ],
      }),
    );
    await (await server.user('reviewer')).operate(root, 'approve');

    const { page, problems } = await openAs(browser, server.admin, pageOf(root, 'dependencies'), {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await seen(page, 'It is not released yet, so it has no lock');
    await visit(page, pageOf(parts[0], 'dependencies'));
    await seen(page, 'It was published elsewhere, so it has no lock');

    const itemsOf = (name) => itemsIn(page, name);
    await visit(page, pageOf(root, 'review'));
    await page.getByText('7 stale entries').click();
    expect(await itemsOf('Declared externals').allTextContents()).toEqual([external]);
    expect(await itemsOf('Stale entries').count()).toBe(5);
    await button(page, 'Show all 7').click();
    expect(await itemsOf('Stale entries').last().innerText()).toContain(
      `lists ${needed[6]}\nwhich means ${parts[6].url}|1.0.0`,
    );
    problems.push(...(await flawsOn(page)));

    await confirm(page, 'Release', 'Release for good');
    await button(page, 'Retire').waitFor();
    expect(await page.locator('.artifact-head .notice').allInnerTexts()).toEqual([
      expect.stringMatching(/^Released, with 7 warnings\s+Dismiss\s+7 stale entries$/),
    ]);
    problems.push(...(await flawsOn(page)));
    await button(page, 'Dismiss').click();

    const { lock } = (
      await server.admin.data(
        `{ artifact(type: "Library", id: "${root.id}") { lock { digest entries { target { id digest } } } } }`,
      )
    ).artifact;
    const { digest } = lock.entries.find(({ target }) => target?.id === parts[0].id).target;
    await link(page, 'Dependencies').click();
    await seen(page, 'to 10 targets: 8 stored here, 1 built in, 1 external.');
    await seen(page, '7 stale entries');
    await page.getByRole('button', { name: /^Copy Lock digest/ }).click();
    await seen(page, 'Copied');
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(lock.digest);
    expect(await itemsOf('Dependencies').locator('.binding').allTextContents()).toEqual([
      expect.stringMatching(/^4\.0\.1Built in[\da-f]{8}$/),
      `1.0.0Activerevision 1 · ${digest.slice(0, 8)}`,
      ...Array(6).fill(expect.stringMatching(/^1\.0\.0Activerevision 1 · [\da-f]{8}$/)),
      'External',
    ]);
    expect(await itemsOf('More in the lock').allTextContents()).toEqual([
      expect.stringMatching(/^Library\/CitedOnly cited1\.0\.0revision 1/),
    ]);
    expect(await page.locator('.graph-box.built-in').textContent()).toBe(
      'FHIR-ModelInfobuilt in · Library 4.0.1',
    );
    expect(await page.getByText('reconstructed').count()).toBe(0);

    // Only an upgrade makes such a lock.
    await page.route('**/graphql', async (route) => {
      const response = await route.fetch();
      const body = (await response.text()).replace('"reconstructed":false', '"reconstructed":true');
      await route.fulfill({ response, body });
    });
    await visit(page, pageOf(root, 'dependencies'));
    await seen(page, 'an upgrade reconstructed its lock');
    expect([...problems, ...(await flawsOn(page))]).toEqual([]);
  }, 180_000);

  test("a forest plot puts ratios on a log scale, beside the resource's own digits", async () => {
    const { page } = await openAs(browser, server.anonymous, EVIDENCE);
    const row = page.locator('.forest-row', { hasText: 'All patients' });
    expect(await row.innerText()).toMatch(/0\.700\s+95% interval 0\.580 to 0\.845/);
    const at = async (selector, name) => parseFloat(await row.locator(selector).getAttribute(name));
    const one = await at('.reference', 'x1');
    const share = ((await at('.estimate', 'x')) - one) / ((await at('.interval', 'x1')) - one);
    expect(share).toBeCloseTo(Math.log(0.7) / Math.log(0.58), 5);
  });

  test('a compiled Library shows each error below its line, or else what it reads', async () => {
    const cql = "library Invented version '1.0.0'\n\ndefine Wrong: Unheard\n";
    const broken = await server.admin.create(library({ content: [attachment('text/cql', cql)] }));
    const { page, problems } = await openAs(browser, server.anonymous, pageOf(broken, 'cql'));
    await button(page, 'Compile').click();
    await button(page, 'Line 3, column 15').click();
    expect(await page.locator('#L3.chosen + .diagnostic').innerText()).toContain('Unheard');

    await visit(page, `${DRAFT}/cql`);
    await button(page, 'Compile').click();
    await page.getByText('Data that it reads').click();
    await seen(page, /^\w+ in Drinks$/);
    expect([await button(page, 'Store ELM').count(), problems]).toEqual([0, []]);
  });

  test('a message that does not fit and a test that fails each say why', async () => {
    const order = readFileSync(inSamples('orders', 'Bundle-sample-order.json'), 'utf8');
    const { page, problems } = await openAs(browser, server.admin, CHECK);
    await page
      .getByLabel('A message Bundle')
      .fill(order.replace(/("reference": "urn:uuid:)./, '$1f'));
    await button(page, 'Check the message').click();
    await seen(page, 'The message does not fit this definition.');
    await seen(page.locator('.finding'), 'leads to no entry of the Bundle');

    servedStatus = 'draft';
    await visit(page, RUN);
    await button(page, 'Run the script').click();
    await seen(page, '0 of 1 test passed.');
    expect(await page.locator('.finding:has(.bad)').innerText()).toContain('It is released.');
    expect(problems).toEqual([]);
  });

  test("a model's types can be searched, and followed by element and by base type", async () => {
    const types = `<typeInfo xsi:type="ClassInfo" name="Base" baseType="System.Any"><element name="id" type="System.String"/></typeInfo>
<typeInfo xsi:type="ClassInfo" name="List" baseType="Zoo.Base"/>
<typeInfo xsi:type="ClassInfo" name="Animal" baseType="Zoo.Base"/>
<typeInfo xsi:type="ClassInfo" name="Pen" baseType="Zoo.Base"><element name="animals" type="List&lt;Zoo.Animal&gt;"/></typeInfo>`;
    const xml = `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" name="Zoo" version="1" url="http://example.org/zoo">${types}</modelInfo>`;
    const model = await server.admin.create(
      library({ content: [attachment('application/xml', xml)] }),
    );
    const { page } = await openAs(browser, server.anonymous, pageOf(model, 'model'));
    await page.getByRole('searchbox').fill('pen');
    await seen(page, /^1 type$/);
    expect(await page.getByRole('table').getByRole('link').allTextContents()).toEqual([
      'Zoo.Animal',
      'Base',
    ]);
    await link(page, 'Zoo.Animal').click();
    await page.getByRole('heading', { name: 'Animal' }).waitFor();
    await link(page, 'Zoo.Base').click();
    await seen(page, 'Types based on it (3)');
  });

  test("a review of a model lists the model's changes", async () => {
    const modelOf = (version, type) => [
      attachment(
        'application/xml',
        `<modelInfo xmlns="urn:hl7-org:elm-modelinfo:r1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" name="Farm" version="${version}" url="http://example.org/farm"><typeInfo xsi:type="ClassInfo" name="Barn" baseType="System.Any"><element name="size" type="${type}"/></typeInfo></modelInfo>`,
      ),
    ];
    const { url } = await server.admin.create(
      library({ status: 'active', content: modelOf('1.0.0', 'System.String') }),
    );
    const draft = await server.admin.create(
      library({ url, version: '2.0.0', content: modelOf('2.0.0', 'System.Integer') }),
    );
    const { page } = await openAs(browser, server.admin, pageOf(draft, 'review'));
    expect(await page.getByRole('group', { name: 'Changes to the model' }).innerText()).toMatch(
      /Barn\s+size\s+.*\s+System\.String\s+System\.Integer/,
    );
  });

  test("a review's impact leads to the patient's timeline, values and coverage", async () => {
    const { page, problems } = await openAs(browser, server.admin, '/change-sets/1', {
      timezoneId: 'Pacific/Auckland',
    });
    const effect = page.locator('.effect', { hasText: '1 of 7 patients enters the numerator' });
    const patient = effect.getByRole('link', { name: /^Drinks 1300 mL/ });
    await patient.waitFor();
    const headings = await page.getByRole('heading', { level: 2 }).allTextContents();
    expect(headings.slice(0, headings.indexOf('Members'))).toContain('Impact on test patients');
    await patient.click();
    await seen(page, 'born 12 Apr 1950 · Aged 75 at the start of the period, 76 at its end');
    expect(page.url()).toContain(`${TESTS}?case=drinks-1300-ml`);
    expect(await itemsIn(page, 'Timeline').allInnerTexts()).toEqual([
      expect.stringMatching(/^1 Jan 2026\s+The measurement period starts/),
      expect.stringMatching(
        /^2 Mar 2026, 09:00\s+to 6 Mar 2026, 11:00\s+In the period\s+ENCOUNTER/,
      ),
      expect.stringMatching(/^5 Mar 2026, 10:00[^]+Water[^]+900 mL/),
      expect.stringMatching(/^5 Mar 2026, 14:00[^]+Broth[^]+400 mL/),
      expect.stringMatching(/^31 Dec 2026\s+The measurement period ends/),
    ]);

    await button(page, 'CQL and coverage').click();
    const valueOf = (name) => page.locator('.definition-value', { hasText: `of ${name} =` });
    await seen(valueOf('Intake Before Discharge'), '= 1300');
    const gaps = page.locator('.line', { hasText: '"Daily Target"' }).locator('.uncovered');
    await page.getByRole('searchbox').fill('too-little');
    await itemsIn(page, 'Test cases').nth(1).waitFor({ state: 'detached' });
    await itemsIn(page, 'Test cases').click();
    await seen(valueOf('Numerator'), '= false');
    expect(await gaps.count()).toBe(0);
    await page.locator('.legend').evaluate((it) => it.scrollIntoView({ block: 'center' }));
    const scrolled = await page.evaluate('scrollY');
    await button(page, 'This case').click();
    await seen(page, 'This case covers');
    expect(await page.evaluate('scrollY')).toBe(scrolled);
    expect(await gaps.allTextContents()).toEqual([' >= ']);

    await visit(page, '/artifacts/r4/Measure/discharge-hydration-1.0.0/tests?cases=current');
    await seen(page, '6 of 7 cases passed');
    expect(await page.locator('tr.differs').innerText()).toMatch(/^Numerator\s+1\s+0 Differs$/);
    await page
      .locator('.definitions')
      .getByRole('link', { name: 'Intake Before Discharge' })
      .click();
    await seen(page.locator('.line.chosen + .definition-value'), '= 1300');
    expect(problems).toEqual([]);
  });

  test('an edited case that fails is waived or accepted, and its text stays text', async () => {
    const markup = '<img src=x onerror="window.ran=1">';
    const [author, reviewer] = [await server.user('author'), await server.user('reviewer')];
    const ana = await openAs(browser, author, `${TESTS}?case=drinks-plenty`);
    await link(ana.page, 'Edit the case').click();
    await ana.page.getByLabel('Description').fill(markup);
    await replaceText(ana.page, 'JSON of the data', '[');
    await button(ana.page, 'Save the case').click();
    await seen(ana.page.getByRole('alert'), /^Data: /);
    const data = [
      { resourceType: 'Patient', id: 'patient', birthDate: '1950-04-12' },
      {
        resourceType: 'Observation',
        id: 'early',
        code: { text: markup },
        effectiveDateTime: '2026-01-01T00:30:00+02:00',
        valueQuantity: { value: 'DIGITS', unit: 'L' },
      },
      { resourceType: 'Device', id: 'cup', type: { text: 'A cup' } },
    ];
    await replaceText(
      ana.page,
      'JSON of the data',
      JSON.stringify(data).replace('"DIGITS"', '0.700'),
    );
    await button(ana.page, 'Save the case').click();
    await seen(ana.page, '6 of 7 cases passed');
    await seen(itemsIn(ana.page, 'With no date'), 'A cup');
    expect(await itemsIn(ana.page, 'Test cases').first().innerText()).toContain(markup);
    expect(await itemsIn(ana.page, 'Timeline').first().innerText()).toMatch(
      /^1 Jan 2026, 00:30 \+02:00\s+Before the period[^]+<img src=x[^]+0\.700 L/,
    );
    const problems = await flawsOn(ana.page);

    const raj = await openAs(browser, reviewer, '/change-sets/1');
    const gate = raj.page.locator('.gate', { hasText: 'Test cases pass' });
    expect(await link(gate, markup).getAttribute('href')).toBe(`${TESTS}?case=drinks-plenty`);
    problems.push(...(await flawsOn(raj.page)));
    await button(gate, 'Waive this case').click();
    await raj.page.getByLabel('Reason').fill('Known.');
    await button(raj.page, 'Waive the case').click();
    await link(itemsIn(raj.page, 'Waivers'), markup).waitFor();
    await gate.getByRole('img', { name: 'Met', exact: true }).waitFor();

    await button(ana.page, 'Accept these results as expected').click();
    await seen(ana.page.getByRole('dialog'), 'overwritten by the next push');
    await button(ana.page, 'Accept').click();
    await seen(ana.page, '7 of 7 cases passed');
    for (const { page } of [ana, raj]) expect(await page.locator('main img').count()).toBe(0);
    expect([...problems, ...ana.problems, ...raj.problems]).toEqual([]);
  });

  test('a view that cannot load says so, and can be tried again', async () => {
    const { page } = await openAs(browser, server.anonymous, '/');
    await link(page, 'Hydration check').waitFor();
    await page.route('**/graphql', (route) => route.abort(), { times: 1 });
    await link(page, 'Reviews').click();
    await seen(page.getByRole('alert'), 'The server cannot be reached');
    await button(page, 'Try again').click();
    await seen(page, 'Lower the daily target');
    expect(await page.getByRole('alert').count()).toBe(0);
  });
});
