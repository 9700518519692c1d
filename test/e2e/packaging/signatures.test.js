import { createHash, createPublicKey, verify } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { archiveOf, filesIn, packageWith, postArchive } from '../../support/archives.js';
import { Client } from '../../support/client.js';
import { canonry } from '../../support/command.js';
import { patient } from '../../support/cql-cases.js';
import { canonicalOf, collection, needing, valueSet } from '../../support/graph.js';
import { approveAndRelease, edited, inventedGuide, push, step } from '../../support/guides.js';
import { SHAREABLE, Team } from '../../support/releasing.js';
import { attachment, library, newUrl, resourcesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import {
  exportOf,
  faultsOf,
  fileWith,
  keysOf,
  signatureOf,
  verification,
} from '../../support/signatures.js';
import { scriptUsing } from '../binding/resources.js';

const origin = useServer({
  flags: ['--anonymous', 'released', '--external', 'http://outside.example.org/'],
});
const mirror = useServer();

const pathOf = ({ resourceType, id }) => `package/${resourceType}-${id}.json`;
const signaturePathOf = ({ resourceType, id }) =>
  `package/other/signatures/${resourceType}-${id}.sig`;
const decoded = (part) => JSON.parse(Buffer.from(part, 'base64url'));
const cql = (limit) => [
  attachment('text/cql', `library Invented version '1.0.0'\ndefine Limit: ${limit}`),
];
const OUTSIDE = 'http://outside.example.org/ValueSet/units';

/** The package with some files replaced. `undefined` removes one. */
async function tampered(archive, changes) {
  const files = await filesIn(archive, (bytes) => bytes);
  const all = {
    ...files,
    ...(typeof changes === 'function' ? changes(await filesIn(archive)) : changes),
  };
  // archiveOf would take a list for a header.
  const kept = Object.entries(all).filter(([, it]) => it !== undefined);
  return archiveOf(
    Object.fromEntries(
      kept.map(([path, it]) => [path, Array.isArray(it) ? JSON.stringify(it) : it]),
    ),
  );
}

let team, keys, codes, helper, newerHelper, root, archive;
beforeAll(async () => {
  team = await Team.of(origin);
  keys = await keysOf(origin);
  codes = await origin.admin.create(valueSet());
  helper = await team.createAndRelease(needing([codes.url]));
  root = await team.createAndRelease(needing([helper.url, OUTSIDE], { content: cql(65) }));
  newerHelper = await team.release((await team.draft(helper, '2.0.0'))[0]);
  archive = await exportOf(origin.admin, root, 'reviewers=true');
});

describe('a signature', () => {
  test('is a JWS over the canonical, the digests, the tests and the time, which any library can check', async () => {
    const { jws, disclosure, ...shown } = await signatureOf(team.author, root);
    const [header, payload, signature] = jws.split('.');
    const [jwk] = keys.keys;
    expect(Object.keys(jwk).sort()).toEqual(['alg', 'crv', 'kid', 'kty', 'use', 'x']);
    expect(decoded(header)).toEqual({ alg: 'EdDSA', kid: jwk.kid });
    const key = createPublicKey({ key: jwk, format: 'jwk' });
    expect(
      verify(null, Buffer.from(`${header}.${payload}`), key, Buffer.from(signature, 'base64url')),
    ).toBe(true);

    const lock = await team.lockOf(root);
    const statement = decoded(payload);
    expect(statement).toMatchObject({
      canonical: canonicalOf(root),
      digest: lock.entries[0].source.digest,
      lockDigest: lock.digest,
      approvalCount: 1,
      _sd: [createHash('sha256').update(disclosure).digest('base64url')],
    });
    expect(statement.closure.map(canonicalOf)).toEqual([helper, codes].map(canonicalOf));
    expect(Math.abs(Date.parse(statement.time) - Date.parse(root.date))).toBeLessThan(60_000);
    expect(shown).toMatchObject({
      signedHere: true,
      keyId: jwk.kid,
      releasedBy: 'admin',
      approvals: [{ user: 'reviewer', byNewToken: false }],
    });
  });

  test("gives reviewers' names only to those who may read reviews, by every route", async () => {
    const query =
      'query ($c: String!) { resolve(canonical: $c) { signature { approvalCount releasedBy disclosure approvals { user } } } }';
    const asked = async (client) =>
      (await client.data(query, { c: canonicalOf(root) })).resolve.signature;
    expect(await asked(team.author)).toMatchObject({ approvals: [{ user: 'reviewer' }] });
    expect(await asked(origin.anonymous)).toEqual({
      approvalCount: 1,
      releasedBy: null,
      disclosure: null,
      approvals: null,
    });

    const { jws, ...shown } = await signatureOf(origin.anonymous, root);
    expect(JSON.stringify([shown, decoded(jws.split('.')[1])])).not.toMatch(
      /reviewer|admin|disclosure/,
    );
    // The package with the names is in the cache by now.
    const refusal = await origin.anonymous.get(
      `Library/${root.id}/$package`,
      '_format=tgz&reviewers=true',
    );
    const forAnyone = await exportOf(origin.anonymous, root);
    expect([refusal.status, await exportOf(origin.admin, root)]).toEqual([401, forAnyone]);
    expect((await filesIn(forAnyone))[signaturePathOf(root)]).toEqual([jws]);
    const reviewIn = async (bytes) => (await verification(bytes, keys)).releases[0].review;
    expect([await reviewIn(forAnyone), (await reviewIn(archive)).releasedBy]).toEqual([
      null,
      'admin',
    ]);
  });

  test('a package with names is private, so that no registry serves them', async () => {
    const scope = {
      url: 'http://hl7.org/fhir/StructureDefinition/cqf-scope',
      valueString: 'example.signed',
    };
    const whole = await team.createAndRelease(collection([helper.url], { extension: [scope] }));
    const out = fileWith('out.tgz', '');
    await origin.command('export', whole.url, '--out', out, '--reviewers');
    const published = (await origin.admin.get('/packages/example.signed/1.0.0')).bytes;
    const seenIn = async (bytes) => {
      const { verified, releases } = await verification(bytes, keys);
      return [
        verified,
        releases[0].review?.releasedBy,
        (await filesIn(bytes))['package/package.json'].private,
      ];
    };
    expect([await seenIn(readFileSync(out)), await seenIn(published)]).toEqual([
      [true, 'admin', true],
      [true, undefined, undefined],
    ]);
  });

  test('is given by every way to release, and to nothing that was published elsewhere', async () => {
    const draft = await team.author.create(library());
    await team.reviewer.operate(draft, 'approve');
    expect(await signatureOf(origin.admin, draft)).toBe(404);
    await team.edit(draft, { status: 'active' }, origin.admin);
    expect(await signatureOf(origin.admin, draft)).toMatchObject({
      signedHere: true,
      approvalCount: 1,
    });

    const elsewhere = await origin.admin.create(library({ status: 'active' }));
    await origin.admin.operate(elsewhere, 'retire');
    expect([
      await signatureOf(origin.admin, codes),
      await signatureOf(origin.admin, elsewhere),
    ]).toEqual([404, 404]);
    expect(await faultsOf(await exportOf(origin.admin, elsewhere), keys)).toEqual([
      `not-signed ${pathOf(elsewhere)}`,
    ]);
  });

  test('outlasts retirement, of the artifact and of what it needs', async () => {
    const old = await team.createAndRelease(library());
    const user = await team.createAndRelease(needing([old.url]));
    await origin.admin.operate(old, 'retire');
    const late = await team.createAndRelease(needing([canonicalOf(user), canonicalOf(old)]));
    for (const it of [old, user, late])
      expect(await faultsOf(await exportOf(origin.admin, it), keys)).toEqual([]);
    const { releases } = await verification(await exportOf(origin.admin, old), keys);
    expect(releases).toMatchObject([{ retiredAt: expect.stringMatching(/^20/), approvalCount: 1 }]);
  });
});

describe('verify-package', () => {
  const run = (bytes, trusted = keys, ...flags) =>
    canonry([
      'verify-package',
      fileWith('in.tgz', bytes),
      '--keys',
      fileWith('keys.json', trusted),
      ...flags,
    ]);
  const withOtherCql = () =>
    tampered(archive, (files) => ({
      [pathOf(root)]: { ...files[pathOf(root)], content: cql(66) },
    }));

  test('needs no server, and exits 0 only for a package that is as released', async () => {
    const good = await run(archive);
    expect(good).toMatchObject({ code: 0, stderr: '' });
    expect(good.stdout).toMatch(
      /approvals +reviewer\n[^]*is as released: 3 resources, 2 signatures/,
    );
    const bad = await run(await withOtherCql());
    expect(bad.code).toBe(1);
    expect(bad.stdout).toContain(
      `changed      ${pathOf(root)} (${canonicalOf(root)}): Its content is not what was released.`,
    );
    expect((await run(archive, await keysOf(mirror), '--json')).json).toMatchObject({
      verified: false,
      problems: [root, helper]
        .map((it) => ({
          kind: 'unknown-key',
          artifact: canonicalOf(it),
          message: expect.stringContaining(keys.keys[0].kid),
        }))
        .concat({ kind: 'not-signed', artifact: canonicalOf(codes) }),
    });
  });

  test('names each thing that was changed, swapped, added, removed or moved', async () => {
    const newer = await filesIn(await exportOf(origin.admin, newerHelper));
    const both = (it) => ({
      [pathOf(it)]: newer[pathOf(it)],
      [signaturePathOf(it)]: newer[signaturePathOf(it)],
    });
    const without = (it) => ({ [pathOf(it)]: undefined, [signaturePathOf(it)]: undefined });
    const withFields = (path, fields) => (files) => ({ [path]: { ...files[path], ...fields } });
    const withSignature = (change) => (files) => ({
      [signaturePathOf(root)]: [change(files[signaturePathOf(root)][0], files)],
    });
    const MANIFEST = 'package/package.json';
    const cases = [
      [withFields(pathOf(root), { content: cql(66) }), `changed ${pathOf(root)}`],
      [withFields(pathOf(helper), { title: 'Other' }), `changed ${pathOf(helper)}`],
      [withFields(pathOf(codes), { title: 'Other' }), `changed ${pathOf(codes)}`],
      [{ ...without(helper), ...both(newerHelper) }, `swapped ${pathOf(newerHelper)}`],
      [{ [pathOf(helper)]: newer[pathOf(newerHelper)] }, `swapped ${pathOf(helper)}`],
      [without(codes), `removed ${canonicalOf(codes)}`],
      [{ [pathOf(helper)]: undefined }, `removed ${canonicalOf(helper)}`],
      [both(newerHelper), `added ${pathOf(newerHelper)}`],
      [(files) => ({ 'package/Copy.json': files[pathOf(codes)] }), 'added package/Copy.json'],
      ...[
        'package/Logic.cql',
        'package/other/x.json',
        'package/._x.json',
        'x/ValueSet-x.json',
        'package/other/signatures/x.sig',
      ].map((path) => [{ [path]: valueSet() }, `added ${path}`]),
      [{ [signaturePathOf(root)]: undefined }, `not-signed ${pathOf(root)}`],
      [{ [signaturePathOf(helper)]: undefined }, `not-signed ${pathOf(helper)}`],
      [withSignature((_, files) => files[signaturePathOf(helper)][0]), `moved ${pathOf(root)}`],
      [
        (files) => ({ [signaturePathOf(codes)]: files[signaturePathOf(helper)] }),
        `moved ${pathOf(codes)}`,
      ],
      [{ [signaturePathOf(root)]: 'junk' }, `changed ${signaturePathOf(root)}`],
      [
        withSignature((text) =>
          text.replace(
            /\.([^.]+)\./,
            (_, payload) =>
              `.${Buffer.from(JSON.stringify({ ...decoded(payload), approvalCount: 9 })).toString('base64url')}.`,
          ),
        ),
        `changed ${signaturePathOf(root)}`,
      ],
      [
        withSignature((text, files) =>
          text.replace(/~.*/, /~.*/.exec(files[signaturePathOf(helper)][0])[0]),
        ),
        `changed ${signaturePathOf(root)}`,
      ],
      [withFields(MANIFEST, { scripts: { postinstall: 'true' } }), `changed ${MANIFEST}`],
      [withFields(MANIFEST, { dependencies: { 'example.other': '1.0.0' } }), `changed ${MANIFEST}`],
      [withFields(MANIFEST, { fhirVersions: ['5.0.0'] }), `changed ${MANIFEST}`],
      [withFields(MANIFEST, { version: '9.0.0' }), `changed ${MANIFEST}`],
      [{ [MANIFEST]: undefined }, `removed ${MANIFEST}`],
      [without(root), `removed ${MANIFEST}`],
      [withFields('package/.index.json', { files: [] }), 'changed package/.index.json'],
      [{ 'package/.index.json': undefined }, 'removed package/.index.json'],
    ];
    for (const [changes, expected] of cases)
      expect([expected, await faultsOf(await tampered(archive, changes), keys)]).toEqual([
        expected,
        [expected],
      ]);

    // Readers differ in which of two equal keys they take.
    const twice = (files) => ({
      [pathOf(codes)]: JSON.stringify(files[pathOf(codes)]).replace('{', '{"status":"draft",'),
    });
    expect(await faultsOf(await tampered(archive, twice), keys)).toContain(
      `added ${pathOf(codes)}`,
    );
  });

  test('takes a package that was packed again, and keys as people save them', async () => {
    const repacked = await tampered(archive, (files) => ({
      [pathOf(root)]:
        `\ufeff${JSON.stringify(files[pathOf(root)], null, 4).replaceAll('\n', '\r\n')}`,
      'package/.DS_Store': Buffer.from('\0\0\0\x01Bud1'),
    }));
    const rsa = { kty: 'RSA', n: 'AQAB', e: 'AQAB' };
    const forms = [
      Buffer.from(`\ufeff${JSON.stringify(keys)}\r\n`, 'utf16le'),
      keys.keys[0],
      { keys: [rsa, ...keys.keys] },
    ];
    for (const form of forms) expect(await faultsOf(repacked, form)).toEqual([]);

    const [other] = (await keysOf(mirror)).keys;
    expect(await faultsOf(archive, { ...other, kid: keys.keys[0].kid })).toContain(
      `unknown-key ${pathOf(root)}`,
    );
    await expect(verification(archive, { keys: [rsa] })).rejects.toThrow(
      /keys.json holds no Ed25519 public key/,
    );
    await expect(verification(archive, '<html>')).rejects.toThrow(
      /keys.json cannot be read.*line 1/,
    );
    await expect(verification(archive, { ...other, x: 'AA' })).rejects.toThrow(
      /key 1 in .* is damaged/,
    );
    await expect(verification(archive.subarray(0, 200), keys)).rejects.toThrow(
      /package.tgz cannot be read.*cut short/,
    );
  });

  test('sees two fixtures whose ids were exchanged', async () => {
    const people = [
      await team.author.create(patient('a', { gender: 'male' })),
      await team.author.create(patient('b', { gender: 'female' })),
    ];
    const fixture = people.flatMap((it, index) =>
      scriptUsing(it).fixture.map((one) => ({ ...one, id: `f${index}` })),
    );
    const bytes = await exportOf(
      origin.admin,
      await team.createAndRelease(scriptUsing(people[0], { ...SHAREABLE, fixture })),
    );
    expect(await faultsOf(bytes, keys)).toEqual([]);
    const [a, b] = people.map(({ id }) => `package/example/Patient-${id}.json`);
    const exchanged = await tampered(bytes, (files) => ({
      [a]: { ...files[b], id: people[0].id },
      [b]: { ...files[a], id: people[1].id },
    }));
    expect(await faultsOf(exchanged, keys)).toEqual([`swapped ${a}`, `swapped ${b}`]);
  });

  test('--keys makes an import store nothing unless every file verifies', async () => {
    const flags = ['--keys', fileWith('keys.json', keys)];
    const good = fileWith('good.tgz', archive);
    for (const [other, named] of [
      [fileWith('bad.tgz', await withOtherCql()), pathOf(root)],
      [fileWith('loose.json', library()), 'loose.json is not signed'],
    ])
      expect(await mirror.command('import', good, other, ...flags)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(new RegExp(`${named}[^]*Nothing was stored`)),
      });
    expect((await mirror.admin.resolve(codes.url)).status).toBe(404);
  });
});

describe('in another repository', () => {
  const held = async (it) => (await mirror.admin.resolve(canonicalOf(it))).body;

  test('a package still verifies after an import and an export, whatever else is held there', async () => {
    await mirror.admin.put(`Library/${helper.id}`, library({ id: helper.id }));
    await mirror.admin.create(valueSet({ url: OUTSIDE }));
    await mirror.admin.create(valueSet({ url: codes.url, version: '99' }));
    const imported = await mirror.command(
      'import',
      fileWith('in.tgz', archive),
      '--keys',
      fileWith('keys.json', keys),
      '--json',
    );
    expect(imported.json).toMatchObject({ created: 3, refused: [], ignored: [] });
    expect((await held(helper)).id).not.toBe(helper.id);

    const again = await exportOf(mirror.admin, await held(root), 'reviewers=true');
    expect(await verification(again, keys)).toEqual(await verification(archive, keys));
    expect(await faultsOf(again, await keysOf(mirror))).toContain(`unknown-key ${pathOf(root)}`);
  });

  test('so does one whose parts had locked a bare url to different versions', async () => {
    const including = (...parts) =>
      valueSet({
        ...SHAREABLE,
        status: 'draft',
        compose: { include: [{ valueSet: parts.map(({ url }) => url) }] },
      });
    const shared = await origin.admin.create(valueSet());
    const early = await team.createAndRelease(including(shared));
    await origin.admin.create(valueSet({ url: shared.url, version: '2.0.0' }));
    const both = await team.createAndRelease(
      including(early, await team.createAndRelease(including(shared))),
    );
    await postArchive(mirror.admin, await exportOf(origin.admin, both));
    for (const [release, resources] of [
      [both, 5],
      [early, 2],
    ])
      expect(
        await verification(await exportOf(mirror.admin, await held(release)), keys),
      ).toMatchObject({ problems: [], resources });
  });

  test('its signature is never shown as an approval there', async () => {
    const { jws, disclosure, digest, ...shown } = await signatureOf(mirror.admin, await held(root));
    expect(shown).toEqual({
      signedHere: false,
      keyId: keys.keys[0].kid,
      approvals: [],
      waivers: [],
    });
    expect(await signatureOf(origin.admin, root)).toMatchObject({ jws, disclosure, digest });

    await postArchive(origin.admin, await exportOf(mirror.admin, await held(root)));
    expect(await signatureOf(origin.admin, root)).toMatchObject({ signedHere: true, jws });
  });

  test('a release there covers it with its own key', async () => {
    const own = await (await Team.of(mirror)).createAndRelease(needing([canonicalOf(helper)]));
    expect(await faultsOf(await exportOf(mirror.admin, own), await keysOf(mirror))).toEqual([]);
  });

  test('signatures join what is held already, from an admin alone, and a damaged one is reported', async () => {
    const release = await team.createAndRelease(library());
    const bytes = await exportOf(origin.admin, release);
    const damaged = await postArchive(
      mirror.admin,
      await tampered(bytes, { [signaturePathOf(release)]: ['junk'] }),
    );
    expect(damaged).toMatchObject({
      created: 1,
      warnings: ['It cannot be read as a signature. It is not kept.'],
    });
    const faults = async () => faultsOf(await exportOf(mirror.admin, release), keys);
    await postArchive(await mirror.user('author'), bytes);
    await postArchive(mirror.admin, bytes, 'dryRun=true');
    expect(await faults()).toEqual([`not-signed ${pathOf(release)}`]);
    await postArchive(mirror.admin, bytes);
    expect(await faults()).toEqual([]);
  });
});

describe("a guide's package", () => {
  const guide = inventedGuide();
  const needed = valueSet({ url: newUrl('ValueSet') });
  const dependencyWith = (resource) => packageWith({ name: 'example.terms' }, resource);
  const RULE = 'package/Library-Rule.json';
  let bytes, rule;
  beforeAll(async () => {
    await postArchive(origin.admin, await dependencyWith(needed));
    const dependsOn = [
      {
        uri: 'http://example.org/terms/ImplementationGuide/terms',
        packageId: 'example.terms',
        version: '1.0.0',
      },
    ];
    const files = {
      ...edited(
        guide.files,
        'input/cql/Alone.cql',
        'define One',
        `valueset Needed: '${needed.url}'\ndefine One`,
      ),
      'input/guide.json': { ...guide.files['input/guide.json'], dependsOn },
    };
    for (const [name, limit] of [
      ['right', 65],
      ['wrong', 66],
    ]) {
      files[`input/tests/library/Shared/${name}/Patient.json`] = patient();
      files[`input/tests/library/Shared/${name}/expected.json`] = {
        resourceType: 'Parameters',
        parameter: [{ name: 'Limit', valueInteger: limit }],
      };
    }
    const { changeSet } = await push(team.author, files);
    await step(team.reviewer, changeSet, 'waivers', {
      rule: 'test-failed',
      reason: 'The case is wrong.',
    });
    await approveAndRelease(origin, changeSet);
    bytes = (await origin.anonymous.get(`/packages/${guide.packageId}/1.0.0`)).bytes;
    rule = (await origin.admin.resolve(`${guide.base}/Library/Rule`)).body;
  });

  test('has signatures with the waivers and the results, but no names, and none for what is vendored', async () => {
    expect(await signatureOf(team.author, rule)).toMatchObject({
      tests: { passed: 1, failed: 1, errored: 0, unchecked: 0 },
      waivers: [{ rule: 'test-failed', reason: 'The case is wrong.', user: 'reviewer' }],
    });
    expect(await signatureOf(origin.admin, (await origin.admin.resolve(guide.drinks)).body)).toBe(
      404,
    );
    const { releases, ...rest } = await verification(bytes, keys);
    expect(rest).toMatchObject({ verified: true, resources: 6, unchecked: [canonicalOf(needed)] });
    expect(releases.map(({ review, waiverCount }) => [review, waiverCount])).toEqual(
      Array(5).fill([null, 1]),
    );
  });

  test('is signed file by file, and --with checks what it leaves to other packages', async () => {
    const signatures = 'package/other/signatures';
    const cases = [
      [(files) => ({ [RULE]: { ...files[RULE], content: cql(1) } }), `changed ${RULE}`],
      [{ [RULE]: undefined }, `removed ${RULE}`],
      [{ 'package/x.json': valueSet() }, 'added package/x.json'],
      [
        (files) => ({
          [`${signatures}/Library-Rule.sig`]: files[`${signatures}/Library-Alone.sig`],
        }),
        `moved ${RULE}`,
      ],
      [{ [`${signatures}/package.sig`]: undefined }, `removed ${signatures}/package.sig`],
      [
        (files) => ({ [`${signatures}/package.sig`]: files[`${signatures}/Library-Alone.sig`] }),
        `moved ${signatures}/package.sig`,
      ],
    ];
    for (const [changes, expected] of cases)
      expect(await faultsOf(await tampered(bytes, changes), keys)).toEqual([expected]);
    expect(await faultsOf(bytes, await keysOf(mirror))).toContain(
      `unknown-key ${signatures}/package.sig`,
    );

    const given = async (resource) => faultsOf(bytes, keys, await dependencyWith(resource));
    expect([
      await given(needed),
      await given({ ...needed, title: 'Other' }),
      await given(valueSet()),
    ]).toEqual([
      [],
      [expect.stringMatching(/^changed .*other.tgz\/package\/0.json$/)],
      [`removed ${canonicalOf(needed)}`],
    ]);
  });

  test('an export with test cases verifies only with all of them, as they were', async () => {
    const tested = await exportOf(origin.admin, rule, 'include=all&include=tests&reviewers=true');
    expect(await faultsOf(tested, keys)).toEqual([]);
    const path = Object.keys(await filesIn(tested)).find((it) => it.includes('Bundle-wrong'));
    const changed = await tampered(tested, (files) => ({
      [path]: { ...files[path], entry: undefined },
    }));
    expect((await verification(changed, keys)).problems).toMatchObject([
      { kind: 'removed', message: 'Its test case "wrong" is missing or changed.' },
      { kind: 'not-signed', file: path },
    ]);
  });

  test('install --keys stores it only if it verifies, and an unsigned dependency only if that is held already', async () => {
    const install = (name, ...flags) =>
      mirror.command('install', name, '--registry', `${origin.address}/packages`, ...flags);
    const flags = ['--keys', fileWith('keys.json', keys)];
    expect(await install(guide.packageId, ...flags)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(
        /^example.terms@1.0.0 does not verify:\nnot signed[^]*without --keys.\nNothing was stored/,
      ),
    });
    expect((await mirror.admin.resolve(needed.url)).status).toBe(404);

    await postArchive(
      mirror.admin,
      (await origin.admin.get('/packages/example.terms/1.0.0')).bytes,
    );
    expect(await install(guide.packageId, ...flags)).toMatchObject({
      code: 0,
      stdout: expect.not.stringMatching(/^warning/m),
    });
    const again = await exportOf(
      mirror.admin,
      (await mirror.admin.resolve(`${guide.base}/ImplementationGuide/${guide.name}`)).body,
    );
    expect(await faultsOf(again, keys)).toEqual([]);
  });
});

describe('an approval by a token that the releasing admin made after the submission', () => {
  /** `prepare` gives the approver and the releaser, once the draft is submitted. */
  async function marksAfter(prepare) {
    const draft = await team.author.create(library());
    await team.author.operate(draft, 'submit-review');
    const [approver, releaser = origin.admin] = await prepare(draft);
    await approver.operate(draft, 'approve');
    const [released] = resourcesIn((await releaser.operate(draft, 'release')).body);
    const { entries } = (await origin.admin.get('/api/audit', { url: draft.url })).body;
    return [
      entries.find(({ action }) => action === 'flag-approval')?.detail,
      entries.find(({ action }) => action === 'release').detail.includes('flagged'),
      (await signatureOf(origin.admin, released)).approvals[0].byNewToken,
      (await signatureOf(origin.anonymous, released)).flaggedCount,
    ];
  }
  const FLAGGED = [
    expect.stringMatching(
      /^puppet approved with a token that admin made at 20.*, after the draft was submitted$/,
    ),
    true,
    true,
    1,
  ];
  const puppet = () => origin.user('reviewer', 'puppet');

  test('is marked in the audit log and in the signature, and no other is', async () => {
    const second = await origin.user('admin', 'second');
    expect(await marksAfter(async () => [await puppet()])).toEqual(FLAGGED);
    expect(await marksAfter(() => [team.reviewer])).toEqual([undefined, false, false, 0]);
    expect(await marksAfter(async () => [await puppet(), second])).toEqual([
      undefined,
      false,
      false,
      0,
    ]);
  });

  test('stays marked if the draft is submitted again, the token is revoked, or a new token releases', async () => {
    const resubmitted = async (draft) => {
      const approver = await puppet();
      await team.author.operate(draft, 'submit-review');
      return [approver];
    };
    const revoked = async (draft) => {
      const { id, token } = (
        await origin.admin.post('/api/tokens', { user: 'puppet', role: 'reviewer' })
      ).body;
      const approver = new Client(origin.address, token);
      await approver.operate(draft, 'approve');
      await origin.admin.delete(`/api/tokens/${id}`);
      return [approver];
    };
    const disguised = async () => [await puppet(), await origin.user('admin', 'somebody')];
    for (const prepare of [resubmitted, revoked, disguised])
      expect(await marksAfter(prepare)).toEqual(FLAGGED);
  });
});
