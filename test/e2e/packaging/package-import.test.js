import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import {
  archiveOf,
  importArchive,
  packageWith,
  postArchive,
  tarOf,
  withHeaderField,
} from '../../support/archives.js';
import { folderWith } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { valueSet } from '../../support/graph.js';
import { useServer } from '../../support/server.js';

describeOnBothDatabases('importing a package', (database) => {
  const server = useServer({
    database,
    flags: ['--max-import-mb', '2', '--max-import-files', '20'],
  });
  const isHeld = async ({ url }, fhir = 'r4') =>
    (await server.admin.on(fhir).resolve(url)).status === 200;

  test('with no .index.json or fhirVersions, the release is its core dependency, else --fhir', async () => {
    const [byCore, byFlag] = [valueSet(), valueSet()];
    const dependencies = { 'hl7.fhir.r5.core': '5.0.0' };
    await importArchive(
      server,
      await packageWith({ name: 'by.core', fhirVersions: undefined, dependencies }, byCore),
    );
    await importArchive(
      server,
      await packageWith({ name: 'by.flag', fhirVersions: undefined }, byFlag),
      '--fhir',
      'r4b',
    );
    expect([
      await isHeld(byCore, 'r5'),
      await isHeld(byFlag, 'r4b'),
      await isHeld(byCore),
      await isHeld(byFlag),
    ]).toEqual([true, true, false, false]);
  });

  test("examples and subfolders are read, a Mac's litter is not, and the manifest may come last", async () => {
    const bytes = await archiveOf({
      './package/': [{ type: 'directory' }],
      './package/._a.json': Buffer.from([0, 5, 22, 7]),
      './package/.DS_Store': 'x',
      './package/.index.json': { files: [{ filename: 'not-there.json' }] },
      './package/a.json': `\uFEFF${JSON.stringify(valueSet())}`,
      './package/example/patient.json': { resourceType: 'Patient', id: 'in-a-package' },
      [`./package/${'deep/'.repeat(30)}b.xml`]:
        '<Patient xmlns="http://hl7.org/fhir"><id value="deep"/></Patient>',
      './package/package.json': {
        name: 'made.on.a.mac',
        version: '1.0.0',
        fhirVersions: ['5.0.0'],
      },
    });
    const first = await importArchive(server, bytes);
    expect([first.code, first.json]).toMatchObject([
      0,
      { created: 3, refused: [], warnings: [], ignored: { length: 2 } },
    ]);
    expect((await server.admin.on('r5').get('Patient/in-a-package')).status).toBe(200);
    expect((await importArchive(server, bytes)).json).toMatchObject({
      created: 0,
      updated: 0,
      unchanged: 3,
    });
  });

  test('of two files that claim one version, the first in path order is kept, however they were packed', async () => {
    const first = valueSet({ title: 'First' });
    const { refused } = await postArchive(
      server.admin,
      await archiveOf({ 'package/b.json': { ...first, title: 'Second' }, 'package/a.json': first }),
    );
    expect(refused).toEqual([expect.stringMatching(/a\.json and .*b\.json both claim/)]);
    expect((await server.admin.resolve(first.url)).body.title).toBe('First');
  });

  const flipped = (bytes, at) =>
    Buffer.from(bytes.map((byte, index) => (index === at ? byte ^ 0xff : byte)));
  const adding = (more) => (files) => archiveOf({ ...files, ...more });
  const noise = { 'package/noise.bin': randomBytes(300_000) };

  test.each([
    ['cut', async (files) => (await adding(noise)(files)).subarray(0, 200_000), /cut short/],
    [
      'cut inside a file, then zipped',
      async (files) => gzipSync((await tarOf({ ...files, ...noise })).subarray(0, 9000)),
      /cut short/,
    ],
    [
      'cut between files, then zipped',
      async (files) => gzipSync((await tarOf(files)).subarray(0, -1024)),
      /cut short/,
    ],
    [
      'of a wrong checksum',
      (files) => archiveOf(files).then((bytes) => flipped(bytes, bytes.length - 6)),
      /corrupt/,
    ],
    [
      'of a damaged header',
      async (files) => gzipSync(flipped(await tarOf(files), 1030)),
      /corrupt/,
    ],
    [
      'with a size that is no number',
      async (files) => gzipSync(withHeaderField(await tarOf(files), 124, '\u{f0000}')),
      /size that cannot be read/,
    ],
    ['no tar file', () => gzipSync('some text '.repeat(200)), /no gzipped tar/],
    ['of no bytes', () => Buffer.alloc(0), /cut short|too short/],
    [
      'with a symbolic link',
      adding({ 'package/l': [{ type: 'symlink', linkname: 'a.json' }] }),
      /"package\/l" is a link/,
    ],
    [
      'with a hard link',
      adding({ 'package/l': [{ type: 'link', linkname: 'package/a.json' }] }),
      /is a link/,
    ],
    ['with ..', adding({ 'package/../../b.json': {} }), /has "\.\." in its path/],
    [
      'with .. between backslashes',
      adding({ 'package\\..\\b.json': {} }),
      /has "\.\." in its path/,
    ],
    ['with an absolute path', adding({ '/package/b.json': {} }), /absolute path/],
    ['with one path twice', adding({ './package/a.json': {} }), /twice/],
    [
      'with a broken manifest',
      adding({ 'package/package.json': '{"name":' }),
      /package\.json cannot be read/,
    ],
    [
      'too large unpacked',
      adding({ 'package/1': Buffer.alloc(1_500_000), 'package/2': Buffer.alloc(1_500_000) }),
      /2 MB .*--max-import-mb/,
    ],
    [
      'of too many files',
      adding(Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`package/${n}`, '']))),
      /20 files .*--max-import-files/,
    ],
  ])(
    'an archive %s is refused with the cause, and nothing of it is stored',
    async (_, make, cause) => {
      const good = valueSet();
      const report = await postArchive(server.admin, await make({ 'package/a.json': good }));
      expect(report).toMatchObject({ created: 0, refused: [expect.stringMatching(cause)] });
      expect(await isHeld(good)).toBe(false);
    },
  );

  test('a bad archive stops the others only with --atomic, and their publication with them', async () => {
    const good = valueSet();
    const bytes = await packageWith({ name: 'all.or.none' }, good);
    const folder = folderWith({ 'a.tgz': bytes.subarray(0, 100), 'b.tgz': bytes });
    const state = async () => [
      await isHeld(good),
      (await server.admin.get('/packages/all.or.none')).status,
    ];
    expect((await server.command('import', folder, '--atomic')).code).toBe(1);
    expect(await state()).toEqual([false, 404]);
    expect((await server.command('import', folder)).code).toBe(1);
    expect(await state()).toEqual([true, 200]);
  });
});
