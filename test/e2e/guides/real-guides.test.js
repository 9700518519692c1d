import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { stringifyJson } from '../../../src/fhir/json.js';
import { parseStored } from '../../../src/fhir/stored-json.js';
import { describeWithBrowser, useBrowser } from '../../support/browser.js';
import { folderWith } from '../../support/command.js';
import { differs, pairedResults } from '../../support/fqm-results.js';
import {
  approveAndRelease,
  changesIn,
  lockedBy,
  problemsIn,
  statusOf,
  step,
} from '../../support/guides.js';
import { npmInstall } from '../../support/npm.js';
import { changeLines, changesBetween, nameIn, runFqm, runTests } from '../../support/real-cases.js';
import { ADMIN_TOKEN, useServer, withServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';
import { exportOf, keysOf, verification } from '../../support/signatures.js';
import { button, confirm, openAs, seen } from '../../support/web.js';
import { saying } from '../kinds/issues.js';

const MADIE = 'https://madie.cms.gov';
const externals = (...prefixes) => prefixes.flatMap((prefix) => ['--external', prefix]);

const inZone = (TZ) => ({ CANONRY_ADMIN_TOKEN: ADMIN_TOKEN, TZ });

/** A copy that can be edited. */
function copyOf(name, filter) {
  const folder = folderWith();
  cpSync(inShared('guides', name), folder, { recursive: true, filter });
  for (const path of ['.', ...readdirSync(folder, { recursive: true })])
    chmodSync(join(folder, path), 0o755);
  return folder;
}

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

function replaced(text, before, after) {
  if (!text.includes(before)) throw new Error(`The CQL does not hold ${before}`);
  return text.replace(before, after);
}

const HOSPICE_USERS = [
  'AntidepressantMedicationManagementFHIR',
  'AppropriateTestingforPharyngitisFHIR',
  'CervicalCancerScreeningFHIR',
  'ChlamydiaScreeninginWomenFHIR',
];
const HOSPICE_FAULT = ['toInterval() ends ', 'toInterval() starts '];

/** None of these Measures uses Hospice, so each failure has one cause. */
const FAULTS = {
  proportion: [
    'CMS104FHIRSTKDCAntithrombotic',
    'DischargeAntithrombotic.authoredOn during',
    'DischargeAntithrombotic.authoredOn before',
  ],
  ratio: [
    'CMS871HHHyperFHIR',
    'where EligibleEventDay.hasHyperglycemicEvent',
    'where not EligibleEventDay.hasHyperglycemicEvent',
  ],
  'continuous-variable': [
    'CMS986FHIRMalnutritionScore',
    'contains MalnutritionRiskScreening then 1',
    'contains MalnutritionRiskScreening then 2',
  ],
  cohort: ['CMSFHIR529HybridHospitalWideReadmission', '>= 65', '> 65'],
};

describeWithShared('real guides', () => {
  // MADiE made the expectations in UTC.
  const server = useServer({ env: inZone('America/New_York') });
  let author;
  beforeAll(async () => {
    author = await server.user('author');
    await server.command('import', '--as-released', inShared('corpus', 'modelinfo'));
  });
  const pushFolder = async (...args) =>
    (await server.command('push', ...args, '--json', '--token', author.token)).json;
  const waive = (id, rule) => step(server.admin, id, 'waivers', { rule, reason: 'As published.' });

  // Compiling this guide is slow, so each of these tests goes on from where the last has left it.
  describe('ecqm-2024', () => {
    const guide = inShared('guides', 'ecqm-2024');
    const flags = [
      '--base',
      MADIE,
      ...externals(
        'http://hl7.org/fhir/us/',
        'http://cts.nlm.nih.gov/fhir/ValueSet/2.16.840.1.113762.1.4.1021.120',
      ),
    ];
    const resolved = async (path) => (await author.resolve(`${MADIE}/${path}`)).body;
    let changeSet, passing, folder;

    test('all its cases pass, and a second run runs nothing', async () => {
      const pushed = await pushFolder(guide, ...flags);
      expect(pushed).toMatchObject({ created: 122, refused: [], cases: { added: 379 } });
      ({ changeSet } = pushed);
      const { report, ran } = await runTests(author, { changeSet });
      passing = report;
      expect(report.cases.filter(({ outcome }) => outcome !== 'passed')).toEqual([]);
      expect([report.passed, ran]).toEqual([379, 379]);
      expect(await runTests(author, { changeSet })).toEqual({ report, ran: 0 });
    }, 400_000);

    test('populations, strata and observations equal those of fqm-execution', async () => {
      const runs = await runFqm(guide);
      // It wants a value set that only supplemental data uses, and that the guide lacks.
      expect(runs.filter(({ error }) => error)).toEqual([
        {
          measure: 'CMS986FHIRMalnutritionScore',
          error: expect.stringMatching(/^Missing the following valuesets: \S+\.1021\.120,/),
        },
      ]);
      const compared = pairedResults(passing, runs);
      expect(compared.filter(differs)).toEqual([]);

      const notEmpty = (pattern) =>
        compared.filter(({ what, ours }) => pattern.test(what) && [ours].flat().some(Boolean));
      expect(new Set(compared.map(({ measure, name }) => measure + name)).size).toBe(251);
      // No case expects a stratum, so nothing else checks them.
      expect(notEmpty(/^Stratification/)).toHaveLength(59);
      expect(notEmpty(/observation$/)).toHaveLength(10);
    }, 400_000);

    test('it is released as it is, which locks its cases and their results', async () => {
      // The guide's "M" and "F" are no codes of administrative-gender, which has "male" and "female".
      // Two value sets give a date where R4's extension takes a dateTime.
      expect(problemsIn(await statusOf(author, changeSet))).toMatchObject([
        { rule: 'approvals' },
        { rule: 'code-unknown', count: 2, places: [{ file: saying('Supplemental') }, {}] },
        { rule: 'code-unknown', places: [{ file: saying('Elements.cql'), line: 20 }] },
        { rule: 'code-unknown', places: [{ file: saying('Elements.cql'), line: 21 }] },
        { rule: 'code-unknown', count: 8, message: saying('Measure.contained') },
        { rule: 'type', count: 2 },
      ]);
      for (const rule of ['code-unknown', 'type']) await waive(changeSet, rule);
      await approveAndRelease(server, changeSet);
      expect(await runTests(author, { changeSet })).toEqual({
        report: {
          ...passing,
          cases: passing.cases.map((it) => ({ ...it, file: null })),
          artifacts: passing.artifacts.map((it) => ({ ...it, locked: true })),
        },
        ran: 0,
      });
      expect(await pushFolder(guide, ...flags)).toMatchObject({
        created: 0,
        updated: 0,
        unchanged: 122,
        changeSet: null,
      });
    }, 400_000);

    test("its package verifies, and so does a Measure's with its test cases", async () => {
      const keys = await keysOf(server);
      const { bytes } = await author.get('/packages/gov.healthit.ecqi.ecqms/latest');
      // The guide's own, and the two ModelInfos that it borrows.
      expect(await verification(bytes, keys)).toMatchObject({ problems: [], resources: 122 + 2 });
      const measure = await resolved('Measure/CervicalCancerScreeningFHIR');
      const tested = await exportOf(author, measure, 'include=all&include=tests');
      const { problems, resources, releases } = await verification(tested, keys);
      expect([problems, resources, releases[0].tests.passed]).toEqual([[], 31 + 29, 29]);
    });

    test('$evaluate-measure gives valid reports, which a server in UTC gives too', async () => {
      const reportOf = async (client, { artifact, name }) => {
        const { id } = await resolved(`Measure/${nameIn(artifact)}`);
        const answer = await client.get(`Measure/${id}/$evaluate-measure`, { testCase: name });
        expect(answer.body).toMatchObject({ type: 'individual', measure: artifact });
        // The time of the request.
        return { ...answer.body, date: undefined };
      };
      for (const { artifact } of passing.artifacts) {
        const counted = passing.cases.find((it) => it.artifact === artifact && it.actual[0].value);
        const report = await reportOf(author, counted);
        expect(report.group[0].population[0].count).toBe(counted.actual[0].value);
        const { status, body } = await author.post('MeasureReport/$validate', report);
        expect([status, body.issue.filter((it) => /error|fatal/.test(it.severity))]).toEqual([
          200,
          [],
        ]);
      }
      // This Measure counts the days of a stay. An operation never answers from kept results.
      const cases = passing.cases.filter(({ artifact }) => artifact.includes('CMS871'));
      expect(cases).toHaveLength(10);
      const data = folderWith();
      cpSync(server.data, data, { recursive: true });
      await withServer({ sharing: { data }, env: inZone('UTC') }, async ({ admin }) => {
        for (const it of cases)
          expect(await reportOf(admin, it)).toEqual(await reportOf(author, it));
      });
    });

    test('the Bundles of $package, written into the guide, are the same cases', async () => {
      folder = copyOf('ecqm-2024', (path) => !path.endsWith('/input/tests'));
      for (const { name } of passing.artifacts) {
        const { id } = await resolved(`Measure/${name}`);
        const { bytes } = await author.get(`Measure/${id}/$package`, { include: 'tests' });
        // JSON.parse would turn a decimal such as 1.0 into 1, which is another case.
        const { entry } = parseStored(bytes);
        for (const { resource } of entry.filter((it) => it.resource.type === 'collection')) {
          const own = join(folder, 'input/tests/measure', name, resource.identifier.value);
          mkdirSync(own, { recursive: true });
          writeFileSync(join(own, 'bundle.json'), stringifyJson(resource));
        }
      }
      expect(await pushFolder(folder, ...flags)).toMatchObject({
        cases: { added: 0, changed: 0, removed: 0, unchanged: 379 },
        changeSet: null,
      });
    });

    test('it is released again after one line of Hospice is reworded', async () => {
      edit(join(folder, 'input/cql/Hospice.cql'), (cql) =>
        replaced(cql, 'ends during day of', 'ends included in day of'),
      );
      const second = await pushFolder(folder, ...flags, '--version', '2024.1.0');
      expect(changesIn(second)).toEqual([
        'changed Library/Hospice|2024.1.0',
        'follows ImplementationGuide/gov.healthit.ecqi.ecqms|2024.1.0',
        ...['Library', 'Measure'].flatMap((type) =>
          HOSPICE_USERS.map((name) => `follows ${type}/${name}|2024.1.0`),
        ),
      ]);
      await approveAndRelease(server, second.changeSet);

      const hospiceOf = async (measure) =>
        (await lockedBy(author, `${MADIE}/Measure/${measure}`)).filter((it) =>
          it.includes('/Library/Hospice'),
        );
      for (const name of HOSPICE_USERS)
        expect(await hospiceOf(name)).toEqual([`${MADIE}/Library/Hospice|2024.1.0`]);
      expect(await hospiceOf('CervicalCancerScreeningFHIR|0.0.001')).toEqual([
        `${MADIE}/Library/Hospice|6.12.000`,
      ]);

      const installed = await npmInstall(
        server,
        'old@npm:gov.healthit.ecqi.ecqms@2024.0.0',
        'gov.healthit.ecqi.ecqms',
      );
      const versionsIn = (name) =>
        ['package', 'Library-Hospice', 'Library-Status'].map(
          (file) => installed(`${name}/${file}.json`).version,
        );
      expect(versionsIn('old')).toEqual(['2024.0.0', '6.12.000', '1.8.000']);
      expect(versionsIn('gov.healthit.ecqi.ecqms')).toEqual(['2024.1.0', '2024.1.0', '1.8.000']);
      expect(installed('gov.healthit.ecqi.ecqms/.index.json').files).toHaveLength(122);
    }, 400_000);

    describe('with faults in its CQL', () => {
      let ofLoneDraft, faulty, failing;
      const impactOf = async (id) => (await server.command('impact', String(id), '--json')).json;

      beforeAll(async () => {
        const hospice = await resolved('Library/Hospice');
        await author.operate(hospice, 'draft', { version: '2025.0.0' });
        const draft = await resolved('Library/Hospice|2025.0.0');
        const { data } = draft.content.find(({ contentType }) => contentType === 'text/cql');
        const cql = replaced(atob(data), ...HOSPICE_FAULT);
        const content = [{ contentType: 'text/cql', data: btoa(cql) }];
        expect((await author.put(`Library/${draft.id}`, { ...draft, content })).status).toBe(200);
        ofLoneDraft = await impactOf(`${draft.url}|${draft.version}`);
        await author.delete(`Library/${draft.id}`);

        for (const [name, ...fault] of [['Hospice', ...HOSPICE_FAULT], ...Object.values(FAULTS)])
          edit(join(folder, `input/cql/${name}.cql`), (text) => replaced(text, ...fault));
        faulty = (await pushFolder(folder, ...flags, '--version', '2024.2.0')).changeSet;
        failing = (await runTests(author, { changeSet: faulty })).report;
      }, 400_000);

      test('cases of each scoring fail, and stop the release', async () => {
        // Some of the Measures that follow have the guide's wrong gender codes.
        await waive(faulty, 'code-unknown');
        const names = [...HOSPICE_USERS, ...Object.values(FAULTS).map(([name]) => name)].sort();
        const failed = failing.artifacts.filter((it) => it.failed > 0).map(({ name }) => name);
        expect([failed.sort(), failing.errored]).toEqual([names, 0]);

        await step(server.admin, faulty, 'approve');
        const refusal = await step(server.admin, faulty, 'release');
        expect(refusal.status).toBe(422);
        for (const name of names) expect(refusal.text).toContain(name);
        const { state, gates } = await statusOf(author, faulty);
        expect(state).not.toBe('released');
        expect(new Set(problemsIn({ gates }).map(({ rule }) => rule))).toEqual(
          new Set(['test-failed']),
        );
      });

      test('the impact of the change set is what differs between two full runs', async () => {
        const changes = changesBetween(passing, failing);
        expect(new Set(changes.map(({ artifact, name }) => artifact + name)).size).toBe(
          failing.failed,
        );
        expect(changeLines((await impactOf(faulty)).changes)).toEqual(changeLines(changes));
      });

      test('so is the impact of a lone draft of Hospice on the released Measures', () => {
        const changes = changesBetween(passing, failing).filter(({ artifact }) =>
          HOSPICE_USERS.includes(nameIn(artifact)),
        );
        expect(changeLines(ofLoneDraft.changes)).toEqual(changeLines(changes));
        expect(
          ofLoneDraft.artifacts.map(({ name, isOutside, changed }) => [
            name,
            isOutside,
            changed > 0,
          ]),
        ).toEqual(HOSPICE_USERS.map((name) => [name, true, true]));
      });
    });

    describeWithBrowser('with one line of Hospice changed', () => {
      const browser = useBrowser();

      test('a reviewer sees why and whom it affects at once, and it goes on to its release', async () => {
        for (const [name] of Object.values(FAULTS)) {
          const path = `input/cql/${name}.cql`;
          edit(join(folder, path), () => readFileSync(join(guide, path)));
        }
        const reason = 'A hospice stay now counts from the day that it starts.';
        const { changeSet: id } = await pushFolder(
          folder,
          ...[...flags, '--version', '2024.2.0', '--description', reason],
        );
        const { page, problems } = await openAs(
          browser,
          await server.user('reviewer'),
          `/change-sets/${id}`,
          { viewport: { width: 1440, height: 900 } },
        );
        const bottomOf = async (locator) => {
          const { y, height } = await locator.boundingBox();
          return y + height;
        };
        const impact = page.getByRole('list', { name: 'Impact' });
        const changedLine = page.locator('.line.added');
        await seen(impact, '4 of 35 patients leave the denominator exclusion');
        await seen(changedLine, 'starts');
        expect(await bottomOf(page.getByText(reason))).toBeLessThan(await bottomOf(impact));
        expect(await bottomOf(impact)).toBeLessThan(900);
        expect(await bottomOf(changedLine)).toBeLessThan(1800);

        await changedLine.getByRole('button').click();
        await page.keyboard.type('Is that intended?');
        await page.keyboard.press('ControlOrMeta+Enter');
        await button(page, 'Resolve').click();
        await button(page, 'Reopen').waitFor();
        await button(page, 'Waive the whole rule').click();
        await page.getByRole('dialog').getByLabel('Reason').fill('The cases follow later.');
        await button(page, 'Waive the rule').click();
        await seen(page, '10 waived');

        await page.setViewportSize({ width: 390, height: 844 });
        await page.evaluate('scrollTo(0, 0)');
        // Unlike a click on a locator, this does not scroll first.
        const { x, y } = await button(page, 'Approve').boundingBox();
        await page.mouse.click(x + 20, y + 20);
        await seen(page, 'You have approved this content.');

        const admin = await openAs(browser, server.admin, `/change-sets/${id}`);
        await confirm(admin.page, 'Release', 'Release for good');
        expect((await resolved('Library/Hospice')).version).toBe('2024.2.0');
        expect([...problems, ...admin.problems]).toEqual([]);
      }, 400_000);
    });
  });

  test('sample-content-ig is pushed whole, its status names its flaws, and a mended copy is released', async () => {
    const { refused, changeSet } = await pushFolder(inShared('guides', 'sample-content-ig'));
    expect(refused).toEqual([]);
    const { code, stdout } = await server.command('status', String(changeSet));
    expect([code, stdout.split('\n').length < 60]).toEqual([1, true]);
    // The one Library that breaks the base spec has new CQL, so its faulty parameters are made again.
    for (const flaw of [
      'example.fhir.uv.myig.example',
      'embeds the CQL of another library',
      'version (14)',
      'exp-1',
      'ext-1',
    ])
      expect(stdout).toContain(flaw);

    const folder = copyOf('sample-content-ig');
    for (const file of [
      'cql/DependencyExample.cql',
      'resources/library/Library-DependencyExample.json',
    ])
      rmSync(join(folder, 'input', file));
    for (const type of ['library', 'measure'])
      for (const file of readdirSync(join(folder, 'input/resources', type)))
        edit(join(folder, 'input/resources', type, file), (json) =>
          JSON.stringify({ description: 'Mended.', ...JSON.parse(json) }),
        );
    const flags = externals(
      'http://hl7.org/fhir/us/',
      'http://hl7.org/fhir/uv/cpg/',
      'http://fhir.org/guides/cqf/cpg/',
      'http://cts.nlm.nih.gov/',
    );
    const mended = await pushFolder(folder, ...flags);
    expect(mended).toMatchObject({ refused: [], changeSet });
    for (const rule of ['cardinality', 'exp-1', 'ext-1', 'code-unknown', 'codesystem-content'])
      await waive(changeSet, rule);
    await approveAndRelease(server, changeSet);
    expect((await pushFolder(folder, ...flags)).members).toEqual([]);
    expect((await author.get('/packages/example.fhir.uv.mycontentig/0.5.4-cibuild')).status).toBe(
      200,
    );
  }, 400_000);
});
