// All clinical content here is invented.
import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { attachment, library } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { button, flawsOn, link, openAs, pageOf, seen, visit } from '../../support/web.js';

const BASE = 'http://example.org/reading';
const MARKUP = '<img src=x onerror="window.ran=1">';
const SCRIPT_URL = 'javascript:window.ran=1';
const HOSTILE = `${MARKUP} [here](${SCRIPT_URL}) ${'Unbroken'.repeat(12)}`;

const artifact = (resourceType, id, fields) => ({
  resourceType,
  id,
  url: `${BASE}/${resourceType}/${id}`,
  status: 'active',
  ...fields,
});
const cqlLibrary = (name, version, cql, status = 'active') =>
  library({
    id: `${name}-${version}`,
    url: `${BASE}/Library/${name}`,
    name,
    title: name,
    version,
    status,
    content: [attachment('text/cql', `library ${name} version '${version}'\n${cql}`)],
  });
const coded = (code) => ({ coding: [{ code }] });
const cql = (expression) => ({ language: 'text/cql-identifier', expression });

const COMMON = 'define "Is Thirsty": true\ndefine fluent function doubled(x Integer): x * 2';
const main = cqlLibrary(
  'Main',
  '1.0.0',
  `include Common called C
valueset "Drinks": '${BASE}/ValueSet/drinks'
// C."Is Thirsty" ${MARKUP}
define "Numerator": C."Is Thirsty"
define "Drunk": Code { code: '1' } in "Drinks"
define "Hidden": ({ Tuple { "Is Thirsty": 1 } }) C return C."Is Thirsty"`,
  'draft',
);
const drinks = artifact('ValueSet', 'drinks', {
  title: 'Drinks',
  version: '1',
  compose: {
    include: [
      {
        system: 'http://snomed.info/sct',
        concept: Array.from({ length: 2000 }, (_, index) => ({
          code: `c${index}`,
          display: `Drink ${index}`,
        })),
      },
      { system: 'http://loinc.org', filter: [{ property: 'parent', op: '=', value: MARKUP }] },
    ],
    exclude: [{ system: 'http://loinc.org', concept: [{ code: 'x', display: HOSTILE }] }],
  },
});
const measure = artifact('Measure', 'thirst', {
  title: 'Thirst',
  library: [main.url],
  scoring: coded('proportion'),
  group: [
    {
      population: [
        { code: coded('denominator'), description: HOSTILE, criteria: cql('Drunk') },
        { code: coded('numerator'), criteria: cql('Numerator') },
      ],
      stratifier: [{ code: { text: 'By thirst' }, criteria: cql('C."Is Thirsty"') }],
    },
  ],
  supplementalData: [{ criteria: cql('Hidden') }],
});
const activity = artifact('ActivityDefinition', 'offer', {
  title: 'Offer a drink',
  code: { coding: [{ system: 'http://snomed.info/sct', code: '1', display: HOSTILE }] },
  timingDuration: { value: 2, system: 'http://unitsofmeasure.org', code: 'h' },
  contact: [{ telecom: [{ system: 'url', value: SCRIPT_URL }] }],
  dynamicValue: [{ path: 'note', expression: { ...cql('Drunk'), reference: main.url } }],
});
const plan = artifact('PlanDefinition', 'rounds', {
  title: 'Rounds',
  library: [main.url],
  action: [
    {
      title: MARKUP,
      trigger: [{ type: 'named-event', name: 'patient-view' }],
      documentation: [{ type: 'citation', display: 'A trial', url: SCRIPT_URL, citation: HOSTILE }],
      selectionBehavior: 'exactly-one',
      action: [
        {
          description: HOSTILE,
          condition: [{ kind: 'applicability', expression: cql('Numerator') }],
          definitionCanonical: activity.url,
        },
      ],
    },
  ],
});
const answer = artifact('MessageDefinition', 'answer', {
  title: 'The answer',
  date: '2026',
  eventUri: SCRIPT_URL,
});
const message = artifact('MessageDefinition', 'ask', {
  date: '2026',
  eventCoding: { system: BASE, code: 'ask', display: MARKUP },
  focus: [{ code: 'Patient', min: 1, max: '1' }],
  allowedResponse: [{ message: answer.url, situation: HOSTILE }],
});
const script = artifact('TestScript', 'reads', {
  name: 'Reads',
  test: [
    {
      name: MARKUP,
      action: [
        {
          operation: {
            type: { code: 'read' },
            resource: 'Patient',
            params: '/1',
            encodeRequestUrl: true,
          },
        },
        { assert: { expression: 'id', value: HOSTILE, warningOnly: false } },
      ],
    },
  ],
});

describeWithBrowser('reading an artifact', () => {
  const server = useServer({ flags: ['--anonymous', 'released', '--approvals', '0'] });
  const browser = useBrowser();
  let page, problems;
  beforeAll(async () => {
    async function store(...resources) {
      for (const it of resources) {
        const { status, body } = await server.admin.put(`${it.resourceType}/${it.id}`, it);
        expect([status, body.issue]).toEqual([201, undefined]);
      }
    }
    await store(cqlLibrary('Common', '1.0.0', COMMON), drinks, main);
    expect((await server.admin.operate(main, 'release')).status).toBe(200);
    const secret = 'include Common version \'1.0.0\'\ndefine Unseen: Common."Is Thirsty"';
    await store(
      cqlLibrary('Common', '2.0.0', COMMON),
      cqlLibrary('Secret', '1.0.0', secret, 'draft'),
    );
    const fluent =
      'include Common\ndefine fluent function doubled(x String): x\ndefine Four: (2).doubled()';
    await store(cqlLibrary('Fluent', '1.0.0', fluent));
    await store(measure, activity, plan, answer, message, script);
  });
  const open = async (path) => ({ page, problems } = await openAs(browser, server.anonymous, path));

  const hrefOf = (name) => link(page, name).first().getAttribute('href');
  const MAIN = pageOf(main, 'cql');

  async function expectSound() {
    await page.locator('.spinner').first().waitFor({ state: 'detached' });
    expect(await page.locator('main img, a[href^="javascript" i], [role=alert]').count()).toBe(0);
    expect([...(await flawsOn(page)), ...problems]).toEqual([]);
  }

  test("a Measure's population leads through CQL to the locked version, and to who uses it", async () => {
    await open(pageOf(measure));
    await seen(page, 'numerator ÷ denominator');
    await seen(page, 'define "Numerator": C."Is Thirsty"');
    await seen(page, 'By thirst');
    await expectSound();

    await link(page, 'Numerator').click();
    await seen(page.locator('#L5.chosen'), '"Numerator"');
    expect(page.url()).toContain(`${MAIN}?define=Numerator`);
    expect(await hrefOf('"Drinks"')).toBe(pageOf(drinks));
    expect(await hrefOf('Common')).toBe('/artifacts/r4/Library/Common-1.0.0/cql');
    // Neither the comment nor the alias is a link.
    await link(page, '"Is Thirsty"').click();
    await page.waitForURL(/Library\/Common-1\.0\.0\/cql\?define=Is\+Thirsty$/);
    const uses = page.getByRole('group', { name: 'Uses' });
    await seen(uses, '2 uses');
    expect(await uses.getByRole('link').allTextContents()).toEqual(['Numerator', 'By thirst']);
    await expectSound();

    await link(uses, 'Numerator').click();
    await page.waitForURL(/Main-1\.0\.0\/cql\?define=Numerator#L5$/);
    await link(page.getByRole('navigation', { name: 'Outline' }), 'Drunk').click();
    await seen(page.locator('#L6.chosen'), '"Drunk"');
    await visit(page, `${MAIN}?define=Absent#L2`);
    await seen(page, 'This version defines nothing called “Absent”.');
    await seen(page.locator('#L2.chosen'), 'include');

    await visit(page, '/artifacts/r4/Library/Fluent-1.0.0/cql');
    await button(page, 'doubled').click();
    expect(await hrefOf('Common 2.0.0')).toBe(
      '/artifacts/r4/Library/Common-2.0.0/cql?define=doubled',
    );
    expect(await hrefOf('Line 3')).toBe('/artifacts/r4/Library/Fluent-1.0.0/cql?define=doubled');
  });

  test('a use is of one version, and one in a draft is only for those who see drafts', async () => {
    async function usersOf(client, version) {
      const { artifact } = await client.data(
        `{ artifact(type: "Library", id: "Common-${version}") { ... on Library { cqlUses(name: "Is Thirsty") { artifact { id } } } } }`,
      );
      return artifact.cqlUses.map((use) => use.artifact.id).sort();
    }
    expect(await usersOf(server.admin, '1.0.0')).toEqual([main.id, 'Secret-1.0.0', 'thirst']);
    expect(await usersOf(server.anonymous, '1.0.0')).toEqual([main.id, 'thirst']);
    expect(await usersOf(server.admin, '2.0.0')).toEqual([]);
  });

  test('a plan leads to its CQL and its activities, which are shown as a tree', async () => {
    await open(pageOf(plan));
    await seen(page, 'The event “patient-view”');
    await seen(page, '1 action: choose exactly one');
    await seen(page, 'A trial');
    expect(await hrefOf('Numerator')).toBe(`${MAIN}?define=Numerator`);
    await expectSound();

    await link(page, 'Offer a drink').click();
    await seen(page, '2 hours');
    await seen(page, 'SNOMED CT 1');
    expect(await hrefOf('Drunk')).toBe(`${MAIN}?define=Drunk`);
    expect(await page.locator('.elements dt').allTextContents()).toEqual([
      'Code',
      'Timing',
      'Dynamic value',
      'Path',
      'Expression',
    ]);
    await page.getByLabel('Explain each element').check();
    await seen(page.locator('.hint'), 'Duration');
    await page.getByText('More elements').click();
    await seen(page, `${BASE}/ActivityDefinition/offer`);
    await expectSound();
  });

  test("a ValueSet's codes are shown a page at a time, and the filter finds any of them", async () => {
    await open(pageOf(drinks));
    await seen(page, '2,000 codes and 1 excluded code');
    await seen(page, `Includes every code of LOINC where parent is ${MARKUP}`);
    const rows = page.locator('.codes tbody tr');
    expect(await rows.count()).toBe(21);
    await expectSound();
    await page.getByLabel('Filter the codes').fill('drink 1999');
    await seen(page, '1 of 2,001 codes');
    expect(await rows.allInnerTexts()).toEqual([expect.stringMatching(/^c1999\s+Drink 1999/)]);
    expect(page.url()).toContain('?filter=drink+1999');
  });

  test("a ValueSet's rules are expanded on request, or the page says what is lacking", async () => {
    const system = 'http://hl7.org/fhir/administrative-gender';
    const compose = {
      include: [{ system }],
      exclude: [{ system, concept: [{ code: 'unknown' }] }],
    };
    const genders = await server.admin.create(artifact('ValueSet', 'genders', { compose }));
    await open(pageOf(genders));
    await page.getByText('Expansion', { exact: true }).click();
    await seen(page, 'These are the codes that the rules give');
    expect(await page.locator('.codes tbody th').allInnerTexts()).toEqual([
      'male',
      'female',
      'other',
    ]);
    await expectSound();

    await visit(page, `${pageOf(drinks)}?codes=expansion`);
    await seen(page, 'cannot be expanded. The code system http://loinc.org is not held.');
  });

  test('a script is told in sentences, and a message by its event, focus and responses', async () => {
    await open(pageOf(script));
    await seen(page, 'Read a Patient at /1.');
    await seen(page, `Check that id in the response is ${HOSTILE}.`);
    await expectSound();

    await visit(page, pageOf(message));
    await seen(page, 'Patient: exactly 1');
    expect(await hrefOf('The answer')).toBe(pageOf(answer));
    await expectSound();

    const header = {
      resourceType: 'MessageHeader',
      eventCoding: message.eventCoding,
      source: { endpoint: BASE },
    };
    const entry = [header, { resourceType: 'Patient' }].map((resource, index) => ({
      fullUrl: `urn:uuid:00000000-0000-4000-8000-00000000000${index}`,
      resource: { ...resource, meta: { profile: [`${BASE}/StructureDefinition/absent-${index}`] } },
    }));
    await link(page, 'Check a message').click();
    await page
      .getByLabel('A message Bundle')
      .fill(JSON.stringify({ resourceType: 'Bundle', type: 'message', entry }));
    await button(page, 'Check the message').click();
    const group = page.locator('.finding', { hasText: 'Profiles that are not stored here' });
    await group.getByText('2 places').click();
    await seen(group, 'absent-1');
    await expectSound();
  });

  test("an Evidence's numbers are rounded, and exact by keyboard", async () => {
    const evidence = artifact('Evidence', 'sips', {
      variableDefinition: [{ variableRole: coded('population') }],
      statistic: [{ quantity: { value: 0.6543219 } }],
    });
    expect((await server.admin.put('/fhir/r5/Evidence/sips', evidence)).status).toBe(201);
    await open('/artifacts/r5/Evidence/sips');
    await seen(page, /^0\.654$/);
    await button(page, 'Exact').press('Enter');
    await seen(page, /^0\.6543219$/);
    await expectSound();
  });
});
