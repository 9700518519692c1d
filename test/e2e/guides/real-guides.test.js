import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../support/command.js';
import {
  approveAndRelease,
  changesIn,
  lockedBy,
  problemsIn,
  statusOf,
  step,
} from '../../support/guides.js';
import { npmInstall } from '../../support/npm.js';
import { useServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';

const MADIE = 'https://madie.cms.gov';
const externals = (...prefixes) => prefixes.flatMap((prefix) => ['--external', prefix]);

/** A copy that can be edited, without the test cases. */
function copyOf(name) {
  const folder = folderWith();
  cpSync(inShared('guides', name), folder, {
    recursive: true,
    filter: (path) => !path.endsWith('/input/tests'),
  });
  for (const path of ['.', ...readdirSync(folder, { recursive: true })])
    chmodSync(join(folder, path), 0o755);
  return folder;
}

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

describeWithShared('real guides', () => {
  const server = useServer();
  let author;
  beforeAll(async () => {
    author = await server.user('author');
    await server.command('import', '--as-released', inShared('corpus', 'modelinfo'));
  });
  const pushFolder = async (...args) =>
    (await server.command('push', ...args, '--json', '--token', author.token)).json;
  const waive = (id, rule) => step(server.admin, id, 'waivers', { rule, reason: 'As published.' });

  test('ecqm-2024 is released as it is, and then again after one line of Hospice is edited', async () => {
    const flags = [
      '--base',
      MADIE,
      ...externals(
        'http://hl7.org/fhir/us/',
        'http://cts.nlm.nih.gov/fhir/ValueSet/2.16.840.1.113762.1.4.1021.120',
      ),
    ];
    const first = await pushFolder(inShared('guides', 'ecqm-2024'), ...flags);
    expect(first).toMatchObject({ created: 122, refused: [] });
    // Two value sets give a date where R4's extension takes a dateTime.
    expect(problemsIn(await statusOf(author, first.changeSet))).toMatchObject([
      { rule: 'approvals' },
      { rule: 'type', count: 2 },
    ]);
    await waive(first.changeSet, 'type');
    await approveAndRelease(server, first.changeSet);
    expect(await pushFolder(inShared('guides', 'ecqm-2024'), ...flags)).toMatchObject({
      created: 0,
      updated: 0,
      unchanged: 122,
      changeSet: null,
    });

    const folder = copyOf('ecqm-2024');
    edit(join(folder, 'input/cql/Hospice.cql'), (cql) =>
      cql.replace('ends during day of', 'starts during day of'),
    );
    const second = await pushFolder(folder, ...flags, '--version', '2024.1.0');
    const users = [
      'AntidepressantMedicationManagementFHIR',
      'AppropriateTestingforPharyngitisFHIR',
      'CervicalCancerScreeningFHIR',
      'ChlamydiaScreeninginWomenFHIR',
    ];
    expect(changesIn(second)).toEqual([
      'changed Library/Hospice|2024.1.0',
      'follows ImplementationGuide/gov.healthit.ecqi.ecqms|2024.1.0',
      ...['Library', 'Measure'].flatMap((type) =>
        users.map((name) => `follows ${type}/${name}|2024.1.0`),
      ),
    ]);
    await approveAndRelease(server, second.changeSet);

    const hospiceOf = async (measure) =>
      (await lockedBy(author, `${MADIE}/Measure/${measure}`)).filter((it) =>
        it.includes('/Library/Hospice'),
      );
    for (const name of users)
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
    for (const rule of ['cardinality', 'exp-1', 'ext-1']) await waive(changeSet, rule);
    await approveAndRelease(server, changeSet);
    expect((await pushFolder(folder, ...flags)).members).toEqual([]);
    expect((await author.get('/packages/example.fhir.uv.mycontentig/0.5.4-cibuild')).status).toBe(
      200,
    );
  }, 400_000);
});
