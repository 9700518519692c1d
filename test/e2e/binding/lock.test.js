import { createHash, randomUUID } from 'node:crypto';
import { stringifySorted } from '../../../src/fhir/json.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import {
  canonicalOf,
  collection,
  createVersions,
  HL7,
  needing,
  owned,
  packageOf,
  packedCanonicals,
  packedIn,
  related,
} from '../../support/graph.js';
import { inInputs } from '../../support/inputs.js';
import { startLoopback } from '../../support/loopback.js';
import { SHAREABLE, Team, warningsIn } from '../../support/releasing.js';
import {
  attachment,
  diagnosticsOf,
  library,
  newUrl,
  resourcesIn,
  valuesIn,
} from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';
import { runSql } from '../../support/sql.js';
import { cqlLibrary, newName, textIn } from '../kinds/cql.js';
import { issuesIn, saying } from '../kinds/issues.js';
import { extensionThatWarns, profileBinding, scriptUsing } from './resources.js';

const ACTIVE = { status: 'active' };
const referenceTo = ({ resourceType, id }) => `${resourceType}/${id}`;

describeOnBothDatabases('the lock', (database) => {
  const server = useServer({
    database,
    flags: ['--anonymous', 'released', '--log-level', 'trace', '--cache-mb', '0'],
  });
  let team, admin;
  beforeAll(async () => {
    team = await Team.of(server);
    ({ admin } = team);
  });

  const create = (resource) => admin.create(resource);
  const needsOf = async (root, query) => (await packedCanonicals(admin, root, query)).slice(1);
  const packageText = async (root) => (await packageOf(admin, root)).text;
  const patient = () => create({ resourceType: 'Patient', gender: 'female' });

  test('$lock and GraphQL give each reference with its target, under one digest that a client can check', async () => {
    const deep = await create(library(ACTIVE));
    const direct = await create(needing([deep.url, 'http://loinc.org'], ACTIVE));
    const root = await team.createAndRelease(needing([direct.url]));
    const { digest, reconstructed, entries } = await team.lockOf(root);
    const { it: viaGraphql } = await admin.data(
      `{ it: resolve(canonical: "${deep.url}") { digest lock { digest } } }`,
    );
    expect(entries.find(({ source }) => source.id === direct.id)).toEqual({
      source: expect.objectContaining({ url: direct.url, revision: 1 }),
      element: 'Library.relatedArtifact[0].resource',
      reference: deep.url,
      relation: 'depends-on',
      followed: true,
      owned: false,
      status: 'resolved',
      target: {
        type: 'Library',
        id: deep.id,
        url: deep.url,
        version: '1.0.0',
        revision: 1,
        digest: viaGraphql.digest,
      },
    });
    expect(entries.at(-1)).toMatchObject({ reference: 'http://loinc.org', status: 'external' });
    expect([reconstructed, digest]).toEqual([
      false,
      createHash('sha256').update(stringifySorted({ entries })).digest('hex'),
    ]);
    const { it } = await admin.data(
      `{ it: resolve(canonical: "${root.url}") { lock { digest entries { reference } } } }`,
    );
    expect(it.lock).toEqual({ digest, entries: entries.map(({ reference }) => ({ reference })) });
    expect(viaGraphql.lock).toBeNull();
    for (const [unlocked, why] of [
      [deep, /published elsewhere/],
      [await create(library()), /a draft/],
    ]) {
      const answer = await admin.operate(unlocked, 'lock');
      expect([answer.status, diagnosticsOf(answer)]).toEqual([404, saying(why)]);
    }
  });

  test('a range means only the locked version, down and up, unless the request pins another', async () => {
    const [first] = await createVersions(admin, '1.0.0');
    const root = await team.createAndRelease(needing([`${first.url}|1.x`]));
    const second = await team.createAndRelease(library({ url: first.url, version: '1.1.0' }));
    const usersOf = async ({ url, version }) =>
      (await admin.data(`{ it: resolve(canonical: "${url}|${version}") { dependents { id } } }`)).it
        .dependents;
    expect([await needsOf(root), await usersOf(first), await usersOf(second)]).toEqual([
      [canonicalOf(first)],
      [{ id: root.id }],
      [],
    ]);
    expect(await needsOf(root, { forceArtifactVersion: canonicalOf(second) })).toEqual([
      canonicalOf(second),
    ]);
    expect(
      (await packageOf(admin, root, { checkArtifactVersion: canonicalOf(second) })).status,
    ).toBe(422);
  });

  test("a draft holds each release's own closure, where two have locked one reference differently", async () => {
    const [leaf] = await createVersions(admin, '1');
    const shared = await create(needing([leaf.url], ACTIVE));
    const early = await team.createAndRelease(needing([shared.url]));
    await create(library({ url: leaf.url, version: '2', ...ACTIVE }));
    const late = await team.createAndRelease(needing([shared.url]));
    const both = await team.author.create(needing([early.url, late.url]));
    const before = (await needsOf(both)).sort();
    expect(before).toEqual(expect.arrayContaining([`${leaf.url}|1`, `${leaf.url}|2`]));
    expect((await needsOf(await team.release(both))).sort()).toEqual(before);
  });

  test('a fixture stays as it was locked when it is edited, and when it is deleted', async () => {
    const fixture = await patient();
    const script = await team.createAndRelease(scriptUsing(fixture));
    const before = await packageText(script);
    expect(packedIn(JSON.parse(before))[1]).toEqual(fixture);
    expect((await team.edit(fixture, { gender: 'male' })).status).toBe(200);
    expect(await packageText(script)).toBe(before);
    expect((await team.author.delete(referenceTo(fixture))).status).toBe(204);
    expect([await packageText(script), (await admin.get(referenceTo(fixture))).status]).toEqual([
      before,
      410,
    ]);
  });

  test('a caller who sees only releases gets no fixture through the package or the lock', async () => {
    const fixture = await patient();
    const script = await team.createAndRelease(scriptUsing(fixture));
    const [whole, seen] = [await team.lockOf(script), await team.lockOf(script, server.anonymous)];
    expect([whole.entries[0].target.id, seen.entries[0].target, seen.digest]).toEqual([
      fixture.id,
      undefined,
      whole.digest,
    ]);
    expect(await packedCanonicals(server.anonymous, script)).toEqual([canonicalOf(script)]);
  });

  test('a retired dependency stays when it is deleted, and a later draft is told of it', async () => {
    const needed = await create(library(ACTIVE));
    const root = await team.createAndRelease(needing([needed.url]));
    const before = await packageText(root);
    await admin.operate(needed, 'retire');
    expect((await admin.delete(referenceTo(needed))).status).toBe(204);
    expect(await packageText(root)).toBe(before);
    expect(
      warningsIn(await team.tryRelease(await team.author.create(needing([root.url])))),
    ).toEqual([saying(`${needed.url}.*retired`)]);
  });

  test('a dependency with no version stays when a version of it arrives', async () => {
    const bare = await create(library({ version: undefined, ...ACTIVE }));
    const root = await team.createAndRelease(needing([bare.url]));
    await create(library({ url: bare.url, ...ACTIVE }));
    expect(await needsOf(root)).toEqual([bare.url]);
  });

  test('a claimed profile and its value set are locked, and what was absent stays absent', async () => {
    const [url, absent, codes] = [
      newUrl('StructureDefinition'),
      newUrl('StructureDefinition'),
      newUrl('ValueSet'),
    ];
    for (const resource of profileBinding({ url, codes, version: '1', code: 'logic-library' }))
      await create(resource);
    const otherCodes = newUrl('ValueSet');
    const claiming = () => library({ meta: { profile: [url, absent] } });
    const root = await team.createAndRelease(claiming());
    const stateOf = async () => [
      await packageText(root),
      (await admin.operate(root, 'validate')).text,
    ];
    const before = await stateOf();
    expect(await needsOf(root)).toEqual([`${url}|1`, `${codes}|1`]);
    for (const later of [
      { url, codes },
      { url: absent, codes: otherCodes },
    ])
      for (const resource of profileBinding({ ...later, version: '2', code: 'other' }))
        await create(resource);
    expect(await stateOf()).toEqual(before);
    expect(issuesIn(await admin.post('$validate', claiming()))).toHaveLength(2);
    expect(issuesIn(await admin.operate(root, 'validate', { profile: absent }))).toMatchObject([
      { rule: 'binding', message: saying(otherCodes) },
    ]);
  });

  test("an extension's definition is locked for validation, and is in no package", async () => {
    const [known, unknown] = [await create(extensionThatWarns()), extensionThatWarns()];
    const extension = [known, unknown].map(({ url }) => ({ url, valueString: 'Invented' }));
    const root = await team.createAndRelease(library({ extension }));
    await create(unknown);
    await admin.operate(known, 'retire');
    await admin.delete(referenceTo(known));
    expect(issuesIn(await admin.operate(root, 'validate'), 'warning')).toMatchObject([
      { rule: 'bare', path: 'Library.extension[0]' },
    ]);
    expect(await needsOf(root)).toEqual([]);
  });

  test('a claimed profile that is a draft is locked for validation, and is in no package', async () => {
    const [profile] = profileBinding({
      url: newUrl('StructureDefinition'),
      codes: newUrl('ValueSet'),
    });
    await create({ ...profile, status: 'draft' });
    const name = `example.${randomUUID()}`;
    const extension = [{ url: `${HL7}/cqf-scope`, valueString: name }];
    const root = await team.createAndRelease(
      collection([(await create(library(ACTIVE))).url], {
        extension,
        meta: { profile: [profile.url] },
      }),
    );
    expect((await server.anonymous.get(`/packages/${name}/1.0.0`)).status).toBe(200);
    expect(await needsOf(root)).toHaveLength(1);
    expect((await team.lockOf(root)).entries[0]).toMatchObject({
      followed: false,
      target: { url: profile.url, revision: 1 },
    });
  });

  test("a released Evidence's summary keeps the variable that it locked", async () => {
    const variable = await create({
      resourceType: 'EvidenceVariable',
      title: 'Before',
      status: 'active',
      characteristic: [{ definitionCodeableConcept: { text: 'Invented' } }],
    });
    const evidence = await team.createAndRelease({
      resourceType: 'Evidence',
      url: newUrl('Evidence'),
      version: '1',
      status: 'draft',
      exposureBackground: { reference: referenceTo(variable) },
    });
    await admin.operate(variable, 'retire');
    expect((await admin.delete(referenceTo(variable))).status).toBe(204);
    const { text } = await admin.operate(evidence, 'summary');
    expect(text).toContain('Before');
  });

  test('a released MessageDefinition holds messages to the profile that it locked', async () => {
    const [url, codes] = [newUrl('StructureDefinition'), newUrl('ValueSet')];
    for (const resource of profileBinding({ url, codes, code: 'logic-library' }))
      await create(resource);
    const eventUri = `urn:example:${randomUUID()}`;
    const definition = await team.createAndRelease({
      resourceType: 'MessageDefinition',
      url: newUrl('MessageDefinition'),
      version: '1',
      status: 'draft',
      date: '2024',
      eventUri,
      focus: [{ code: 'Library', profile: url, min: 1 }],
    });
    const [header, focus] = [1, 2].map(() => `urn:uuid:${randomUUID()}`);
    const message = {
      resourceType: 'Bundle',
      type: 'message',
      entry: [
        {
          fullUrl: header,
          resource: {
            resourceType: 'MessageHeader',
            eventUri,
            source: { endpoint: 'urn:example:sender' },
            focus: [{ reference: focus }],
          },
        },
        { fullUrl: focus, resource: library() },
      ],
    };
    for (const resource of profileBinding({ url, codes, version: '2', code: 'other' }))
      await create(resource);
    const errorsAgainst = async (it) =>
      issuesIn(await admin.post(`${referenceTo(it)}/$check-message`, message));
    const [next] = await team.draft(definition, '2');
    expect([await errorsAgainst(definition), await errorsAgainst(next)]).toMatchObject([
      [],
      [{ rule: 'binding' }],
    ]);
  });

  test('$package of a release takes as many queries for a chain of twelve as for one of two', async () => {
    async function queriesFor(length) {
      let last = await create(library(ACTIVE));
      for (let link = 1; link < length; link++)
        last = await (link % 2
          ? team.createAndRelease(needing([last.url]))
          : create(needing([last.url], ACTIVE)));
      expect(await needsOf(last)).toHaveLength(length - 1);
      return server.queriesOf(() => packageOf(server.anonymous, last));
    }
    expect([await queriesFor(2), await queriesFor(12)]).toEqual([3, 3]);
  });

  test("a draft's gates and its approvalDigest share one walk of its closure", async () => {
    const { id } = await create(needing([(await create(library(ACTIVE))).url]));
    const queriesFor = (fields) =>
      server.queriesOf(() =>
        admin.data(`{ artifact(type: "Library", id: "${id}") { review { ${fields} } } }`),
      );
    const ofGates = await queriesFor('gates { met }');
    expect(ofGates).toBeGreaterThan(await queriesFor('state'));
    expect(await queriesFor('gates { met } approvalDigest')).toBe(ofGates);
  });

  describe('CQL follows the version', () => {
    const cqlOf = (resource) => textIn(resource, 'text/cql');
    const elmOf = (resource) => JSON.parse(textIn(resource, 'application/elm+json')).library;

    test('a second release says its own version throughout, in CQL, ELM and package', async () => {
      await server.command('import', inInputs('second-release-cql-version'));
      const [whole, part] = ['Whole', 'Part'].map((name) => `http://example.org/h/Library/${name}`);
      const { body: draft } = await admin.resolve(whole);
      await team.author.operate(draft, 'compile', { store: true });
      const drafts = await team.draft(await team.release(draft), '1.1.0-draft');
      expect(cqlOf(drafts[0])).toBe(cqlOf(draft).replaceAll('1.0.0', '1.1.0'));
      for (const it of drafts) expect(issuesIn(await admin.operate(it, 'validate'))).toEqual([]);

      const released = await team.release(drafts[0], { version: '1.2.0' });
      const packed = packedIn((await packageOf(admin, released)).body);
      expect(packed.map(canonicalOf)).toEqual([`${whole}|1.2.0`, `${part}|1.2.0`]);
      expect(packed.map((it) => cqlOf(it).match(/\d\.\d\.\d/g))).toEqual([
        ['1.2.0', '1.2.0'],
        ['1.2.0'],
      ]);
      expect(elmOf(released)).toMatchObject({
        identifier: { version: '1.2.0' },
        includes: { def: [{ version: '1.2.0' }] },
      });
      expect(issuesIn(await admin.operate(released, 'validate'))).toEqual([]);
      expect(elmOf((await admin.operate(released, 'compile')).body)).toEqual(elmOf(released));
    });

    test('nothing else in the text changes, however it was saved', async () => {
      const [name, other] = [newName(), await create(cqlLibrary(newName(), [], ACTIVE))];
      const text = (version) =>
        `\uFEFF// library ${name} version '1.0.0' é\r\nlibrary  "${name}" /* is */ version '${version}'\r\ninclude ${other.name} version '1.0.0'\r\ndefine V: '1.0.0'`;
      const root = await team.createAndRelease(
        library({ name, content: [attachment('text/cql', text('1.0.0'))] }),
      );
      expect((await team.draft(root, '2.0.0-draft'))[0].content).toEqual([
        attachment('text/cql', text('2.0.0')),
      ]);
    });

    test('a child whose CQL has no version is still included in its new one', async () => {
      const name = newName();
      const part = await team.author.create(
        library({ name, content: [attachment('text/cql', `library ${name}`)] }),
      );
      const whole = await team.createAndRelease(
        cqlLibrary(newName(), [`include ${name} version '1.0.0'`], {
          relatedArtifact: owned(canonicalOf(part)),
        }),
      );
      const [next, nextPart] = await team.draft(whole, '2.0.0-draft');
      expect(cqlOf(nextPart)).toBe(`library ${name}`);
      expect(await needsOf(await team.release(next))).toEqual([`${part.url}|2.0.0`]);
    });

    test('a clone takes the name of its new url, and its includers go on calling it by the old one', async () => {
      const [name, copy] = [newName(), newName()];
      const urlOf = (it) => `http://example.org/test/Library/${it}`;
      const user = await create(
        cqlLibrary(newName(), [`include ${name} version '1.0.0'`, `define Y: ${name}.X`]),
      );
      const root = await create(
        cqlLibrary(name, ['define X: 1'], {
          url: urlOf(name),
          relatedArtifact: owned(canonicalOf(user)),
        }),
      );
      const clones = resourcesIn(
        (await team.author.operate(root, 'clone', { url: urlOf(copy), version: '0.1.0' })).body,
      );
      expect([clones[0].name, ...clones.map(cqlOf)]).toEqual([
        copy,
        `library ${copy} version '0.1.0'\ndefine X: 1`,
        `library ${user.name} version '0.1.0'\ninclude ${copy} version '0.1.0' called ${name}\ndefine Y: ${name}.X`,
      ]);
      expect((await team.tryRelease(clones[0])).status).toBe(200);
    });

    test('ELM that cannot be made again is left out of a draft, with a warning', async () => {
      const broken = cqlLibrary(newName(), ['include Nowhere'], ACTIVE);
      broken.content.push(attachment('application/elm+json', '{}'));
      const answer = await team.author.operate(await create(broken), 'draft', { version: '2.0.0' });
      expect(resourcesIn(answer.body)[0].content).toHaveLength(1);
      expect(warningsIn(answer)).toEqual([saying(/ELM .* cannot be made.*Nowhere/)]);
    });

    test('a Library whose CQL has another version than its own is not released', async () => {
      const draft = await team.author.create({ ...cqlLibrary(newName(), []), version: '2.0.0' });
      expect(diagnosticsOf(await team.tryRelease(draft))).toMatch(
        /version is "2.0.0", but its CQL says "1.0.0"/,
      );
    });
  });

  test('verify names a lock that was changed, and a release that has lost its own', () =>
    withServer({ database }, async (other) => {
      const own = await Team.of(other);
      const needed = await other.admin.create(library(ACTIVE));
      const root = await own.createAndRelease(
        library({ relatedArtifact: related('depends-on', needed.url) }),
      );
      const problems = async () => (await other.maintain('verify', '--json')).json.problems;
      expect(await problems()).toEqual([]);
      await runSql(
        other,
        `UPDATE release_lock SET content = replace(content, '"resolved"', '"external"')`,
      );
      expect(await problems()).toEqual([saying(`lock of r4 Library/${root.id} does not match`)]);
      await runSql(other, 'DELETE FROM release_lock');
      expect(await problems()).toEqual([saying(`${root.id} was released here, but has no lock`)]);
    }));
});

test('a released TestScript runs with the fixture that it locked, also one that it names as a file', async () => {
  const received = [];
  const target = await startLoopback(({ body }) => [
    201,
    received.push(JSON.parse(body).gender) && {},
  ]);
  await withServer({ flags: ['--test-target', target.address] }, async (server) => {
    const team = await Team.of(server);
    const fixture = await server.admin.create({ resourceType: 'Patient', gender: 'female' });
    const script = await team.createAndRelease({
      ...scriptUsing(fixture),
      ...SHAREABLE,
      fixture: [
        {
          id: 'one',
          autocreate: true,
          autodelete: false,
          resource: { reference: `fixtures/Patient/${fixture.id}.json` },
        },
      ],
    });
    await team.edit(fixture, { gender: 'male' });
    await server.admin.operate(script, 'run', { target: target.address });
    await team.author.delete(referenceTo(fixture));
    await server.command('test', canonicalOf(script), '--target', target.address);
    expect(received).toEqual(['female', 'female']);
    expect(
      valuesIn((await server.admin.operate(script, 'lock')).body, 'entry')[0].target.revision,
    ).toBe(1);
  }).finally(target.stop);
});
