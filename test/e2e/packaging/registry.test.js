import { createHash, randomBytes } from 'node:crypto';
import { archiveOf, filesIn, packageWith, postArchive } from '../../support/archives.js';
import { folderWith, inProject } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { collection, HL7, valueSet } from '../../support/graph.js';
import { diagnosticsOf, library } from '../../support/resources.js';
import { npmInstall, runAlone } from '../../support/npm.js';
import { useServer } from '../../support/server.js';

/** With a home of its own and no other settings, so that it knows of no registry but the test's. */
const scoped = (name) => ({
  status: 'active',
  extension: [{ url: `${HL7}/cqf-scope`, valueString: `${name}@http://example.org/test` }],
});

describeOnBothDatabases('the package registry', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released'] });
  const get = (path, headers) => server.anonymous.get(`/packages/${path}`, {}, headers);
  const publish = async (manifest, ...resources) =>
    postArchive(server.admin, await packageWith(manifest, ...resources));

  test('an imported package is served byte for byte, with its checksums', async () => {
    const manifest = { name: 'example.Large', version: '1.0.10', scripts: { install: 'exit 1' } };
    const bytes = await archiveOf({
      'package/package.json': manifest,
      'package/other/picture.png': randomBytes(2_500_000),
    });
    await postArchive(server.admin, bytes);
    for (const version of ['1.0.9', '2.0.0-ballot'])
      await publish({ name: manifest.name, version });

    const { body } = await get(manifest.name);
    const { dist, scripts } = body.versions['1.0.10'];
    expect([body['dist-tags'], scripts]).toEqual([{ latest: '1.0.10' }, undefined]);
    expect(dist.shasum).toBe(createHash('sha1').update(bytes).digest('hex'));
    expect(dist.integrity).toBe(`sha512-${createHash('sha512').update(bytes).digest('base64')}`);
    expect((await server.anonymous.get(dist.tarball)).bytes.equals(bytes)).toBe(true);
    expect((await get('example.Large/1.0.10')).bytes.equals(bytes)).toBe(true);
    expect((await get('example.Large/latest', { accept: 'application/json' })).body.dist).toEqual(
      dist,
    );
    expect(diagnosticsOf(await get('example.Large/3.0.0'))).toContain(
      '2.0.0-ballot, 1.0.10, 1.0.9',
    );
    for (const path of ['nothing', '%00', 'example.Large/-/other.tgz', 'x'.repeat(300)])
      expect((await get(path)).status).toBe(404);
  });

  test('npm installs a package with its dependencies, and a collection', async () => {
    const codes = valueSet();
    await publish({ name: '@example/base' }, codes);
    await publish({
      name: 'example.guide',
      dependencies: { '@example/base': '1.0.0', 'hl7.fhir.r4.core': '4.0.1' },
    });
    const root = await server.admin.create(collection([codes.url], scoped('example.released')));
    const installed = await npmInstall(server, 'example.guide', 'example.released');
    expect(installed('@example/base/0.json')).toEqual(codes);
    expect(installed(`example.released/Library-${root.id}.json`).url).toBe(root.url);
  });

  test("fhir-package-loader loads a package, by npm's protocol and by FHIR's", async () => {
    const codes = valueSet({ id: 'loaded' });
    await publish({ name: 'example.loaded', version: '1.2.3' }, codes);
    const script = `
      const fpl = require(${JSON.stringify(inProject('node_modules/fhir-package-loader'))});
      (async () => {
        for (const [client, version] of [['NPMRegistryClient', 'latest'], ['FHIRRegistryClient', '1.2.x']]) {
          const registry = new fpl[client](${JSON.stringify(`${server.address}/packages`)}, {});
          const loader = new fpl.BasePackageLoader(await fpl.createSQLJSPackageDB(), new fpl.DiskBasedPackageCache(client), registry, undefined, {});
          console.log(await loader.loadPackage('example.loaded', version), loader.findResourceJSON('loaded')?.url);
        }
      })();`;
    const { stdout } = await runAlone(process.execPath, ['-e', script], folderWith());
    expect(stdout).toBe(`LOADED ${codes.url}\n`.repeat(2));
  });

  test.each(['active', 'draft'])(
    'a published version never changes, with %s content',
    async (status) => {
      const [name, first, added] = [
        `example.fixed.${status}`,
        valueSet({ status }),
        valueSet({ status }),
      ];
      const bytes = await packageWith({ name }, first);
      await postArchive(server.admin, bytes);
      const again = await publish({ name }, first, added);
      const said = [expect.stringContaining(`${name}@1.0.0 is already published`)];
      expect(again).toMatchObject(
        status === 'active' ? { created: 0, refused: said } : { created: 1, warnings: said },
      );
      expect((await server.admin.get(`/packages/${name}/1.0.0`)).bytes.equals(bytes)).toBe(true);
    },
  );

  test('a package is not published by an author, as drafts, or against released content', async () => {
    const released = await server.admin.create(valueSet());
    for (const [client, resource, query, why] of [
      [await server.user('author'), library(), '', /only an admin/],
      [server.admin, valueSet(), 'asDraft=true', /as drafts/],
      [server.admin, { ...released, title: 'Changed' }, '', /conflict/],
    ]) {
      const { warnings } = await postArchive(
        client,
        await packageWith({ name: 'example.withheld' }, resource),
        query,
      );
      expect(warnings).toEqual([expect.stringMatching(why)]);
      expect((await server.admin.get('/packages/example.withheld')).status).toBe(404);
    }
  });

  test('a collection that came inside a package is not published as another version of it', async () => {
    await publish(
      { name: 'example.home' },
      collection(['http://loinc.org'], { ...scoped('example.home'), version: '9' }),
    );
    expect(Object.keys((await get('example.home')).body.versions)).toEqual(['1.0.0']);
  });

  test('a package that holds a draft is hidden from a caller who sees none', async () => {
    await publish({ name: 'example.hidden' }, valueSet(), library());
    for (const path of [
      'example.hidden',
      'example.hidden/1.0.0',
      'example.hidden/-/example.hidden-1.0.0.tgz',
    ])
      expect([
        (await get(path)).status,
        (await server.admin.get(`/packages/${path}`)).status,
      ]).toEqual([404, 200]);
    expect((await server.anonymous.get('/packages')).text).not.toContain('example.hidden');
    expect((await server.admin.get('/packages')).text).toContain('example.hidden');
  });

  test("a collection's package waits for all its parts to be released, and then stays as it is", async () => {
    const part = await server.admin.create(library({ version: '1-draft' }));
    await server.admin.create(
      collection([part.url], { ...scoped('example.waiting'), version: '2.01' }),
    );
    await server.admin.create(
      collection([part.url], { ...scoped('example.waiting'), status: 'draft' }),
    );
    expect(diagnosticsOf(await server.admin.get('/packages/example.waiting'))).toContain(
      `${part.url}|1-draft`,
    );
    expect(diagnosticsOf(await get('example.waiting'))).toBe(
      'There is no package "example.waiting".',
    );

    const released = await server.admin.create(
      library({ url: part.url, version: '1', status: 'active' }),
    );
    const [first, second] = await Promise.all([
      get('example.waiting/2.1.0'),
      get('example.waiting/2.1.0'),
    ]);
    expect((await filesIn(first.bytes))[`package/Library-${released.id}.json`].version).toBe('1');
    await server.admin.create(library({ url: part.url, version: '2', status: 'active' }));
    for (const { bytes } of [second, await get('example.waiting/2.1.0')])
      expect(bytes.equals(first.bytes)).toBe(true);
    expect(Object.keys((await get('example.waiting')).body.versions)).toEqual(['2.1.0']);
  });
});
