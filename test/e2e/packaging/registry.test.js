import { createHash, randomBytes } from 'node:crypto';
import { archiveOf, filesIn, packageWith, postArchive } from '../../support/archives.js';
import { folderWith, inProject } from '../../support/command.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { collection, HL7, valueSet } from '../../support/graph.js';
import { diagnosticsOf, library } from '../../support/resources.js';
import { inInputs, packedInput } from '../../support/inputs.js';
import { npmInstall, npmPublish, runAlone } from '../../support/npm.js';
import { ADMIN_TOKEN, useServer } from '../../support/server.js';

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

  test('npm publishes as an admin, and installs what depends on it under an alias', async () => {
    const base = inInputs('npm-alias', 'base', 'package');
    const published = await npmPublish(server, ADMIN_TOKEN, base, '--tag', 'next');
    expect(published).toMatchObject({ code: 0, stderr: expect.stringContaining('Tags are not') });
    expect((await server.anonymous.resolve('http://example.org/h/Library/Base')).status).toBe(200);
    await postArchive(server.admin, await packedInput('npm-alias', 'user'));
    expect((await get('example.user')).body.versions['1.0.0'].dependencies).toEqual({
      old: 'npm:example.base@1.0.0',
    });
    expect((await npmInstall(server, 'example.user'))('old/Library-Base.json').name).toBe('Base');
  });

  test('a publication that is refused says why, and stores nothing', async () => {
    const [fresh, taken] = [valueSet(), await server.admin.create(valueSet())];
    const clashing = folderWith({
      'package.json': { name: 'example.refused', version: '1.0.0' },
      'a.json': fresh,
      'b.json': { ...taken, title: 'Changed' },
    });
    expect(await npmPublish(server, ADMIN_TOKEN, clashing)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/422.*b.json: ValueSet.* is active/),
    });

    await publish({ name: 'example.taken' }, library());
    async function put(name, manifest, { dist, archive, ...fields } = {}) {
      const data = (archive ?? (await packageWith({ name, ...manifest }, fresh))).toString(
        'base64',
      );
      const sent = { name, versions: { '1.0.0': { dist } }, _attachments: { 'a.tgz': { data } } };
      const { status, body } = await server.admin.put(`/packages/${name}`, { ...sent, ...fields });
      return `${status} ${body.error}`;
    }
    const name = 'example.refused';
    expect(await put('example.taken')).toMatch(/^409 .*already published/);
    expect(await put(name, { name: 'example.other' })).toMatch(/^422 .*"example.other@1.0.0"/);
    expect(await put(name, { private: true })).toMatch(/^422 .*private/);
    expect(await put(name, {}, { name: 'example.other' })).toMatch(/^400 The body is for/);
    expect(await put(name, {}, { dist: { shasum: '00' } })).toMatch(/^400 .*checksum/);
    expect(await put(name, {}, { archive: Buffer.from('no archive') })).toMatch(/^422 .*corrupt/);
    for (const method of ['PUT', 'DELETE'])
      expect((await server.admin.request(method, '/packages/example.taken/-rev/1')).status).toBe(
        405,
      );
    expect(await put(name, {}, { _attachments: {} })).toMatch(/^400 .*never changed/);
    expect((await server.admin.resolve(fresh.url)).status).toBe(404);
  });

  test("the catalog and a range answer as FHIR's registries do", async () => {
    const [codes, canonical] = [valueSet(), 'http://example.org/listed'];
    for (const version of ['2.0.9', '2.0.10', '2.1.0', '3.0.0-ballot'])
      await publish(
        { name: 'example.Listed', version, canonical, description: 'Invented.' },
        ...(version === '2.0.9' ? [codes] : []),
      );
    await publish({ name: 'example.listed.user', dependencies: { 'example.Listed': '2.1.0' } });
    await publish({ name: 'example.listed.drafts' }, library());
    const found = async (query) =>
      (await server.anonymous.get('/packages/catalog', query)).body.map(
        (it) => `${it.Name}@${it.version}`,
      );
    expect((await get('catalog?op=find&name=LISTED')).body).toMatchObject([
      { Name: 'example.Listed', Description: 'Invented.', FhirVersion: 'R4', version: '2.1.0' },
      { name: 'example.listed.user', fhirVersion: 'R4' },
    ]);
    for (const [query, ...names] of [
      [{ pkgcanonical: canonical, prerelease: true }, 'example.Listed@3.0.0-ballot'],
      [{ canonical: codes.url, fhirversion: '4.0.1' }, 'example.Listed@2.0.9'],
      [{ dependency: 'example.Listed|2.1.0' }, 'example.listed.user@1.0.0'],
      [{ name: 'listed', fhirversion: 'R5' }],
    ])
      expect(await found(query)).toEqual(names);

    const { bytes } = await get('example.Listed/2.0.x');
    expect((await filesIn(bytes))['package/package.json'].version).toBe('2.0.10');
    for (const path of ['3.0.x', '2.0', '-/example.Listed-2.0.x.tgz'])
      expect((await get(`example.Listed/${path}`)).status).toBe(404);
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
