import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { packageWith, postArchive } from '../../support/archives.js';
import { certificateFor } from '../../support/certificates.js';
import { canonry, folderWith } from '../../support/command.js';
import { valueSet } from '../../support/graph.js';
import { approveAndRelease, edited, inventedGuide, push } from '../../support/guides.js';
import { canonicalIn, MockRegistry } from '../../support/mock-registry.js';
import { library } from '../../support/resources.js';
import { ADMIN_TOKEN, useServer } from '../../support/server.js';
import { saying } from '../kinds/issues.js';

const server = useServer();
const [registry, other] = [new MockRegistry(), new MockRegistry()];
beforeAll(() => Promise.all([registry.start(), other.start()]));
afterAll(() => [registry, other].forEach((it) => it.stop()));
beforeEach(() => {
  for (const it of [registry, other]) Object.assign(it, { requests: [], intercept: () => false });
});

const install = (...args) => server.command('install', '--registry', registry.address, ...args);
const isStored = async (id) => (await server.admin.resolve(canonicalIn(id))).status === 200;
const resultsIn = ({ json }) => json.packages.map((it) => `${it.name}@${it.version} ${it.result}`);

test('a package comes after its dependencies, with ranges, latest and aliases, and without the core', async () => {
  for (const id of ['a.base@1.0.0', 'a.base@1.2.9', 'a.base@1.2.10', 'a.base@2.0.0'])
    await registry.add(id);
  await registry.add('a.middle@1.0.0', { 'a.base': '1.2.x', 'hl7.terminology.r4': '5.0.0' });
  await registry.add('a.top@3.0.0', {
    'hl7.fhir.r4.core': '4.0.1',
    'a.middle': 'latest',
    'a.unpublished': 'current',
    'old@npm:a.base': '1.0.0',
    again: 'npm:a.base@1.2.10',
  });
  const all = ['a.base@1.2.10', 'a.middle@1.0.0', 'a.base@1.0.0', 'a.top@3.0.0'];
  expect((await install('a.top', '--dry-run')).stdout).toContain('Would install 4 packages.');
  expect(await isStored('a.base@1.0.0')).toBe(false);

  const first = await install('a.top', '--json');
  expect(resultsIn(first)).toEqual(all.map((id) => `${id} installed`));
  expect(first.json.skipped.map(({ name }) => name)).toEqual([
    'hl7.fhir.r4.core',
    'hl7.terminology.r4',
    'a.unpublished',
  ]);
  expect(await Promise.all([...all, 'a.base@2.0.0'].map(isStored))).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
  expect(registry.requests.filter(({ url, token }) => url.includes('hl7') || token)).toEqual([]);

  registry.requests = [];
  expect(resultsIn(await install('a.top#3.0.0', '--json'))).toEqual(all.map((id) => `${id} held`));
  expect(registry.requests.filter(({ url }) => registry.archives.has(url))).toEqual([]);
});

test("a folder's dependencies are installed, however it states them, so that a push misses none", async () => {
  for (const name of ['json', 'xml', 'sushi', 'unpacked']) await registry.add(`b.${name}@1.10.0`);
  await postArchive(server.admin, await packageWith({ name: 'b.only.here' }));
  const { files } = inventedGuide();
  const dependsOn = [
    ['b.json', 'latest'],
    ['b.only.here', '1.0.0'],
  ].map(([packageId, version]) => ({
    uri: `http://example.org/${packageId}/ImplementationGuide/${packageId}`,
    packageId,
    version,
  }));
  files['input/guide.json'].dependsOn = dependsOn;
  const folders = [
    files,
    {
      'sushi-config.yaml': 'canonical: http://example.org/s\nFSHOnly: true\n',
      'ig.ini': '\uFEFF[IG]\r\nig = input/guide.xml\r\n',
      'input/guide.xml': `<ImplementationGuide xmlns="http://hl7.org/fhir"><dependsOn><uri value="urn:a"/><packageId value="b.xml"/><version value="1.10.x"/></dependsOn><dependsOn><uri value="urn:nameless"/></dependsOn></ImplementationGuide>`,
    },
    {
      'sushi-config.yaml':
        'canonical: http://example.org/s\ndependencies:\n  v1@npm:b.sushi:\n    version: 1.10.0\n',
      'input/fsh/not-yet-run.fsh': '',
    },
    { 'package.json': { fhirVersions: ['4.0.1'], dependencies: { 'b.unpacked': '1.10.0' } } },
  ].map(folderWith);
  const lacking = async () =>
    (await push(server.admin, files, { dryRun: true })).warnings.filter(({ reason }) =>
      reason.includes('b.json'),
    );
  expect(await lacking()).toMatchObject([{ reason: saying('canonry install') }]);
  const installed = await install(...folders, '--json');
  expect(installed.json.warnings).toEqual([saying('urn:nameless has no packageId')]);
  expect(resultsIn(installed)).toEqual([
    'b.json@1.10.0 installed',
    'b.only.here@1.0.0 held',
    ...['xml', 'sushi', 'unpacked'].map((name) => `b.${name}@1.10.0 installed`),
  ]);
  expect(await lacking()).toEqual([]);
  expect(
    await install(folderWith({ 'package.json': { dependencies: { jest: '30' } } })),
  ).toMatchObject({
    code: 1,
    stderr: saying('does not say what it depends on'),
  });
});

describe('with a fault anywhere below it, nothing is stored', () => {
  const answering = (name, answer) => {
    registry.intercept = (request, response) =>
      request.url === `/${name}/1.0.0` && (answer(response) ?? true);
    return registry.add(`${name}@1.0.0`);
  };
  const FAULTS = {
    shasum: [
      (name) => registry.add(`${name}@1.0.0`, {}, { dist: { shasum: 'ab'.repeat(20) } }),
      /sha1 checksum should be abab/,
    ],
    integrity: [
      (name) => registry.add(`${name}@1.0.0`, {}, { dist: { integrity: 'sha512-AAAA' } }),
      /sha512 checksum/,
    ],
    swapped: [
      (name) => registry.add(`${name}@1.0.0`, {}, { manifest: { version: '6.6.6' } }),
      /another package, c.swapped@6.6.6/,
    ],
    old: [
      (name) => registry.add(`${name}@1.0.0`, {}, { manifest: { fhirVersions: ['3.0.2'] } }),
      /for FHIR "3.0.2"/,
    ],
    absent: [(name) => registry.add(`${name}@0.9.0`), /no such version. Its versions are: 0.9.0/],
    file: [
      (name) => registry.add(`${name}@1.0.0`, {}, { dist: { tarball: 'file:///none.tgz' } }),
      /no http or https address/,
    ],
    circle: [
      (name) => registry.add(`${name}@1.0.0`, { [`${name}.user`]: '1.0.x' }),
      /circle: c.circle.user@1.0.0 → c.circle@1.0.0 → c.circle.user@1.0.0/,
    ],
    deep: [
      async (name) => {
        for (let level = 0; level < 25; level++)
          await registry.add(`${name}${level || ''}@1.0.0`, { [name + (level + 1)]: '1.0.0' });
      },
      /limit of 20 levels/,
    ],
    failing: [
      (name) => answering(name, (response) => response.writeHead(500).end()),
      /answered 500/,
    ],
    slow: [(name) => answering(name, (response) => response.write('a start')), /too slow.* 1 s/],
    huge: [
      (name) =>
        answering(name, (response) =>
          response.writeHead(200, { 'content-length': 2 ** 31 }).write('a'),
        ),
      /limit of 1024 MB/,
    ],
    loop: [
      (name) => answering(name, (response) => response.writeHead(302, { location: '1.0.0' }).end()),
      /redirects more than 5 times/,
    ],
  };

  test.each(Object.keys(FAULTS))('%s', async (fault) => {
    const [name, [prepare, cause]] = [`c.${fault}`, FAULTS[fault]];
    await registry.add('c.sound@1.0.0');
    await registry.add(`${name}.user@1.0.0`, { 'c.sound': '1.0.0', [name]: '1.0.0' });
    await prepare(name);
    const TMPDIR = folderWith();
    const flags = ['--retries', '0', '--timeout', fault === 'slow' ? '1' : '60'];
    const { code, stderr } = await canonry(['install', `${name}.user`, ...flags], {
      env: {
        CANONRY_SERVER: server.address,
        CANONRY_TOKEN: ADMIN_TOKEN,
        CANONRY_REGISTRY: registry.address,
        TMPDIR,
      },
    });
    expect([code, stderr]).toEqual([1, expect.stringMatching(cause)]);
    expect(stderr).toContain(`${name}.user@1.0.0 → ${name}@1.0.0`);
    expect([await isStored('c.sound@1.0.0'), readdirSync(TMPDIR)]).toEqual([false, []]);
  });
});

test('a request that fails is tried again, and a registry that stays down is named', async () => {
  await registry.add('d.flaky@1.0.0');
  const faults = {
    '/d.flaky': (response) => response.writeHead(503).end(),
    '/d.flaky/1.0.0': (response) =>
      response.writeHead(200, { 'content-length': 999 }).write('half', () => response.destroy()),
  };
  registry.intercept = ({ url }, response) => {
    const isFirst = registry.requests.filter((it) => it.url === url).length === 1;
    if (isFirst) faults[url](response);
    return isFirst;
  };
  expect(await install('d.flaky@1.0.0')).toMatchObject({
    code: 0,
    stderr: saying(/503. Trying again[^]*broke off. Trying again/),
  });
  expect(await isStored('d.flaky@1.0.0')).toBe(true);

  const down = await new MockRegistry().start();
  down.stop();
  expect(await install('d.flaky', '--registry', down.address, '--retries', '1')).toMatchObject({
    code: 1,
    stderr: saying(/ECONNREFUSED.*tried 2 times/),
  });
});

test('a token goes only to the registry that it is for', async () => {
  await other.add('e.moved@1.0.0');
  await other.add('e.hosted@1.0.0');
  registry.described.set('/e.hosted', other.described.get('/e.hosted'));
  registry.intercept = ({ url }, response) =>
    url === '/e.moved' && response.writeHead(307, { location: other.address + url }).end();
  expect((await install('e.moved', 'e.hosted', '--registry-token', 'theirs')).code).toBe(0);
  const tokensAt = ({ requests }) => requests.map(({ token }) => token);
  expect(tokensAt(registry)).toEqual(['Bearer theirs', 'Bearer theirs']);

  const env = { CANONRY_REGISTRY: registry.address, CANONRY_REGISTRY_TOKEN: 'theirs' };
  const flags = ['--registry', other.address, '--server', server.address, '--token', ADMIN_TOKEN];
  expect((await canonry(['install', 'e.moved', ...flags], { env })).code).toBe(0);
  expect(tokensAt(other)).toEqual([undefined, undefined, undefined, undefined]);
});

test('a package of which something is refused is stored only on request', async () => {
  const [taken, free] = [await server.admin.create(valueSet()), valueSet()];
  await registry.add('f.clash@1.0.0', {}, { resources: [free, { ...taken, title: 'Other' }] });
  const statusAfter = async (...flags) => {
    expect(await install('f.clash', ...flags)).toMatchObject({
      code: 1,
      stdout: saying(taken.url),
    });
    return (await server.admin.resolve(free.url)).status;
  };
  expect([await statusAfter(), await statusAfter('--partial')]).toEqual([404, 200]);
});

test('installing again stores what the server has lost, or lacks in that FHIR version', async () => {
  const draft = library({ id: 'lost' });
  await registry.add('h.draft@1.0.0', {}, { resources: [draft] });
  await registry.add(
    'h.newer@1.0.0',
    { 'h.draft': '1.0.0' },
    { manifest: { fhirVersions: ['5.0.0'] } },
  );
  expect((await install('h.newer')).stdout).toContain(
    'will not find h.draft@1.0.0, which is for R4',
  );
  await server.admin.delete('Library/lost');
  for (const fhir of ['r4', 'r5']) {
    expect(resultsIn(await install('h.draft', '--fhir', fhir, '--json'))).toEqual([
      'h.draft@1.0.0 installed',
    ]);
    expect((await server.admin.on(fhir).resolve(draft.url)).status).toBe(200);
  }
});

test('a dry run finds packages that contradict one another', async () => {
  const codes = valueSet();
  for (const title of ['one', 'other'])
    await registry.add(`i.${title}@1.0.0`, {}, { resources: [{ ...codes, title }] });
  expect(resultsIn(await install('i.one', 'i.other', '--dry-run', '--json'))).toEqual([
    'i.one@1.0.0 installed',
    'i.other@1.0.0 refused',
  ]);
});

describe('behind a proxy', () => {
  const secure = new MockRegistry();
  let certificate, tunnels, answer;
  beforeAll(async () => {
    await secure.start((certificate = certificateFor('IP:127.0.0.1')));
    await secure.add('j.tunnelled@1.0.0');
    other.server.on('connect', ({ url, headers }, socket) => {
      tunnels.push([url, headers.authorization]);
      socket.on('error', () => undefined).on('end', () => socket.destroy());
      if (answer === undefined) return;
      socket.write(`HTTP/1.1 ${answer}\r\n\r\n`);
      if (answer !== '200 OK') return;
      const onward = connect(secure.server.address().port, '127.0.0.1');
      socket.pipe(onward.on('error', () => undefined)).pipe(socket);
    });
  });
  afterAll(() => secure.stop());

  function installWhen(proxyAnswers, env) {
    [tunnels, answer] = [[], proxyAnswers];
    const flags = `--registry ${secure.address} --registry-token secret --retries 0 --timeout 2`;
    return canonry(['install', 'j.tunnelled', '--dry-run', ...flags.split(' ')], {
      env: {
        ...{ CANONRY_SERVER: server.address, CANONRY_TOKEN: ADMIN_TOKEN },
        ...{ NODE_EXTRA_CA_CERTS: certificate.cert, https_proxy: other.address, ...env },
      },
    });
  }

  test('the registry is reached through a tunnel, unless NO_PROXY names it', async () => {
    expect((await installWhen('200 OK')).stdout).toContain('Would install 1 package.');
    expect(tunnels).toEqual(Array(2).fill([new URL(secure.address).host, undefined]));
    expect((await installWhen('200 OK', { no_proxy: '127.0.0.1' })).code).toBe(0);
    expect(tunnels).toEqual([]);
  });

  test('its refusal is not taken for that of the registry, and its silence ends', async () => {
    expect((await installWhen('404 No')).stderr).toContain(`proxy ${other.address} answered 404`);
    expect((await installWhen(undefined)).stderr).toContain('timed out after 2 s');
  });
});

test('a caller who may not import learns so before anything is fetched', async () => {
  const { token } = await server.user('reader');
  expect((await install('a.top', '--token', token)).code).toBe(1);
  expect(registry.requests).toEqual([]);
});

describe('from another Canonry', () => {
  const source = useServer({ flags: ['--anonymous', 'none'] });

  test("a released guide comes with its dependencies, and its Measure's package is equal on both", async () => {
    const [packaged, loose] = [valueSet({ id: 'packaged' }), valueSet({ id: 'loose' })];
    await postArchive(source.admin, await packageWith({ name: 'g.codes' }, packaged));
    await source.admin.put('ValueSet/loose', loose);
    const guide = inventedGuide();
    guide.files['input/guide.json'].dependsOn = ['g.codes', 'g.never.held'].map((packageId) => ({
      uri: `http://example.org/${packageId}/ImplementationGuide/${packageId}`,
      packageId,
      version: '1.0.0',
    }));
    const declared = `valueset A: '${packaged.url}'\nvalueset B: '${loose.url}'\nvalueset C: 'http://licensed.example.org/ValueSet/c'\ndefine Limit`;
    const files = edited(guide.files, 'input/cql/Shared.cql', 'define Limit', declared);
    const first = await push(await source.user('author'), files, {
      external: 'http://licensed.example.org/',
    });
    await approveAndRelease(source, first.changeSet);
    // The second release leaves the Measure as it is.
    const second = edited(files, 'input/cql/Alone.cql', 'One: 1', 'One: 2 - 1');
    const { changeSet } = await push(await source.user('author'), second, { version: '1.1.0' });
    await approveAndRelease(source, changeSet);
    // Neither a later version nor an unrelated artifact has a part in it.
    await server.admin.create({ ...loose, id: undefined, version: '9.0.0' });
    await source.admin.create(library({ status: 'active' }));

    const from = ['install', guide.packageId, '--registry', `${source.address}/packages`];
    expect(await server.command(...from)).toMatchObject({
      code: 1,
      stderr: saying('--registry-token'),
    });
    const installed = await server.command(...from, '--registry-token', ADMIN_TOKEN, '--json');
    expect(resultsIn(installed)).toEqual([
      'g.codes@1.0.0 installed',
      `${guide.packageId}@1.1.0 installed`,
    ]);
    expect(installed.json.skipped.map(({ name }) => name)).toContain('g.never.held');

    const [here, there] = await Promise.all(
      [server, source].map(({ admin }) =>
        admin.get('Measure/$package', {
          canonical: `${guide.base}/Measure/Age`,
          _format: 'tgz',
          errorBehavior: 'strict',
        }),
      ),
    );
    expect([here.status, here.bytes.equals(there.bytes)]).toEqual([200, true]);
  });
});
