import { readdirSync } from 'node:fs';
import { describeOnSqliteUnlessFull } from '../../support/databases.js';
import { readJson } from '../../support/examples.js';
import {
  canonicalOf,
  collection,
  HL7,
  needing,
  owned,
  packageOf,
  packedCanonicals,
  packedIn,
  related,
  valueSet,
} from '../../support/graph.js';
import {
  attachment,
  diagnosticsOf,
  library,
  newUrl,
  resourcesIn,
  valuesIn,
} from '../../support/resources.js';
import { SHAREABLE } from '../../support/releasing.js';
import { useServer, withServer } from '../../support/server.js';
import { describeWithShared, inShared } from '../../support/shared.js';

const unmetIn = ({ body }) =>
  body.issue.map(({ details }) => details.coding[0].code.replace('gate-', ''));
const summaryOf = ({ body }) =>
  resourcesIn(body).map(
    ({ resourceType, version, status }) => `${resourceType} ${version} ${status}`,
  );

describeOnSqliteUnlessFull('releasing', (database) => {
  const server = useServer({ database });
  let author, reviewer, admin;
  beforeAll(async () => {
    [author, reviewer, admin] = [
      await server.user('author'),
      await server.user('reviewer'),
      server.admin,
    ];
  });

  const read = async ({ resourceType, id }) =>
    (await admin.get(`${resourceType}/${id}`, { _comments: false })).body;
  const edit = async (client, artifact, fields) =>
    client.put(`${artifact.resourceType}/${artifact.id}`, { ...(await read(artifact)), ...fields });
  const statusOf = async (artifact) => (await author.operate(artifact, 'review-status')).body;
  async function release(draft, input) {
    await reviewer.operate(draft, 'approve');
    return admin.operate(draft, 'release', input);
  }

  test("on a type, CRMI's parameter id names the artifact", async () => {
    const { id, url } = await author.create(library({ ...SHAREABLE, version: '1.0.0' }));
    const statusFor = async (client, call) => (await client.post(`Library/$${call}`)).status;
    expect(await statusFor(reviewer, 'approve?id=unknown')).toBe(404);
    expect(await statusFor(reviewer, `approve?id=${id}&url=${url}`)).toBe(400);
    expect(await statusFor(reviewer, `approve?id=${id}`)).toBe(200);
    expect(await statusFor(admin, `release?id=${id}&latestFromTxServer=true`)).toBe(400);
    expect(await statusFor(admin, `release?id=${id}&latestFromTxServer=false`)).toBe(200);
    expect(summaryOf(await author.post(`Library/$draft?id=${id}&version=2.0.0`))).toEqual([
      'Library 2.0.0 draft',
    ]);
  });

  test("the guide of HL7's own extensions counts as present", async () => {
    const guide = 'http://hl7.org/fhir/extensions/ImplementationGuide/hl7.fhir.uv.extensions|5.2.0';
    const relatedArtifact = [{ type: 'depends-on', resource: guide }];
    const draft = await author.create(library({ ...SHAREABLE, relatedArtifact }));
    expect((await release(draft)).status).toBe(200);
  });

  /** A collection that owns a Library, which owns a ValueSet and needs something that it does not own. */
  async function createFamily() {
    const version = '1.0.0-draft';
    const outside = await admin.create(library({ status: 'active', version: '7' }));
    const codes = await author.create(valueSet({ ...SHAREABLE, version, status: 'draft' }));
    const logic = await author.create(
      library({
        version,
        relatedArtifact: [...owned(codes.url), ...related('depends-on', outside.url)],
      }),
    );
    const root = await author.create(
      collection([], { version, relatedArtifact: owned(canonicalOf(logic)) }),
    );
    return { root, logic, codes, outside };
  }

  test('$review-status shows each unmet gate beforehand, and $release gives one issue for each', async () => {
    const unreleased = await author.create(library());
    const draft = await author.create(
      needing([unreleased.url, `${newUrl()}|1`, 'http://loinc.org', `${HL7}/Patient`], {
        publisher: undefined,
      }),
    );
    await reviewer.operate(draft, 'comment', { type: 'review', text: 'Wait.' });
    const gates = valuesIn(await statusOf(draft), 'gate');
    const unmet = ['approvals', 'threads', 'validity', 'dependencies'];
    expect(gates.map(({ name, met }) => [name, met])).toEqual([
      ...unmet.map((name) => [name, false]),
      ['tests', true],
    ]);
    expect(gates[2].message).toContain('Library.publisher');
    expect(gates[3].message).toMatch(/\|1 is missing.*which is a draft/);
    expect(gates[3].message).not.toMatch(/loinc|Patient/);
    expect(unmetIn(await admin.operate(draft, 'release'))).toEqual(unmet);
  });

  test('CQL that does not compile blocks a release', async () => {
    const draft = await author.create(
      library({
        content: [attachment('text/cql', "library Invented version '1.0.0'\ndefine Broken: 1 +")],
      }),
    );
    expect(unmetIn(await release(draft))).toEqual(['validity']);
  });

  test('a draft below a released dependency blocks it too', async () => {
    const middle = await admin.create(
      needing([(await author.create(library())).url], { status: 'active' }),
    );
    expect(unmetIn(await release(await author.create(needing([middle.url]))))).toEqual([
      'dependencies',
    ]);
  });

  test('a request for changes stands until its reviewer approves, or changed content is submitted again', async () => {
    const draft = await author.create(library());
    const stateNow = async () => valuesIn(await statusOf(draft), 'state')[0];
    await reviewer.operate(draft, 'approve');
    await reviewer.operate(draft, 'request-changes', { text: 'Not yet.' });
    await admin.operate(draft, 'approve');
    await author.operate(draft, 'submit-review');
    expect([await stateNow(), diagnosticsOf(await admin.operate(draft, 'release'))]).toEqual([
      'changes-requested',
      expect.stringContaining('Not yet.'),
    ]);
    await reviewer.operate(draft, 'approve');
    expect(await stateNow()).toBe('approved');

    await reviewer.operate(draft, 'request-changes', { text: 'After all.' });
    await edit(author, draft, { title: 'Mended' });
    expect(await stateNow()).toBe('changes-requested');
    await author.operate(draft, 'submit-review');
    expect(await stateNow()).toBe('in-review');
  });

  test('a family is approved, released, drafted again, cloned and retired as one, and what it does not own stays as it is', async () => {
    const { root, logic, codes, outside } = await createFamily();
    expect(summaryOf(await release(root))).toEqual([
      'Library 1.0.0 active',
      'Library 1.0.0 active',
      'ValueSet 1.0.0 active',
    ]);
    const whole = [root, logic, codes].map(({ url }) => `${url}|1.0.0`);
    expect((await packedCanonicals(admin, root)).sort()).toEqual(
      [...whole, canonicalOf(outside)].sort(),
    );

    const drafted = await author.operate(root, 'draft', { version: '2.0.0-draft' });
    const [nextRoot, nextLogic] = resourcesIn(drafted.body);
    expect(summaryOf(drafted)).toEqual([
      'Library 2.0.0-draft draft',
      'Library 2.0.0-draft draft',
      'ValueSet 2.0.0-draft draft',
    ]);
    expect(
      [nextRoot, nextLogic].map(({ relatedArtifact }) =>
        relatedArtifact.map(({ resource }) => resource),
      ),
    ).toEqual([[`${logic.url}|2.0.0-draft`], [`${codes.url}|2.0.0-draft`, outside.url]]);

    const url = newUrl();
    const clones = resourcesIn((await author.operate(root, 'clone', { version: '0.1', url })).body);
    expect(clones.map((clone) => clone.url)).toEqual([
      url,
      expect.stringContaining(`${logic.url}-copy-`),
      expect.stringContaining(`${codes.url}-copy-`),
    ]);
    expect((await packedCanonicals(admin, clones[0])).sort()).toEqual(
      [...clones, outside].map(canonicalOf).sort(),
    );

    expect(summaryOf(await admin.operate(root, 'retire'))).toEqual([
      'Library 1.0.0 retired',
      'Library 1.0.0 retired',
      'ValueSet 1.0.0 retired',
    ]);
    expect(await read(outside)).toEqual(outside);
  });

  test("an edit of a child voids the parent's approval, and a child's editor may not approve the parent", async () => {
    const { root, codes } = await createFamily();
    const [digest] = valuesIn(await statusOf(root), 'digest');
    await reviewer.operate(root, 'approve');
    expect(valuesIn(await statusOf(codes), 'state')).toEqual(['approved']);
    await edit(reviewer, codes, { title: 'Changed' });
    expect(unmetIn(await admin.operate(root, 'release'))).toEqual(['approvals']);
    expect([
      (await reviewer.operate(root, 'approve')).status,
      (await admin.operate(root, 'approve', { digest })).status,
    ]).toEqual([403, 412]);
  });

  test("a child's open thread, or its version being taken, leaves the whole family a draft", async () => {
    const { root, logic, codes } = await createFamily();
    const [id] = valuesIn(
      (await reviewer.operate(codes, 'comment', { type: 'review', text: 'Hm.' })).body,
      'id',
    );
    expect(unmetIn(await release(root))).toEqual(['threads']);
    await reviewer.operate(codes, 'resolve-comment', { id });
    await admin.create(library({ url: logic.url, status: 'active' }));
    expect((await admin.operate(root, 'release')).status).toBe(409);
    expect(await Promise.all([root, logic, codes].map(read))).toEqual([root, logic, codes]);
  });

  test('$draft to a version that a child has gets 409, and nothing is drafted', async () => {
    const { root, logic, codes } = await createFamily();
    await release(root);
    await author.create(valueSet({ url: codes.url, version: '2', status: 'draft' }));
    expect((await author.operate(root, 'draft', { version: '2' })).status).toBe(409);
    expect([
      (await admin.resolve(`${root.url}|2`)).status,
      (await admin.resolve(`${logic.url}|2`)).status,
    ]).toEqual([404, 404]);
  });

  test.each([
    ['a Library', (url) => needing([url])],
    [
      'a type with no relatedArtifact',
      (url) => ({
        resourceType: 'MessageDefinition',
        url: newUrl(),
        version: '1',
        status: 'draft',
        date: '2024',
        eventUri: 'urn:event',
        extension: [{ url: `${HL7}/cqf-library`, valueCanonical: url }],
      }),
    ],
  ])(
    'the release of %s records what each dependency resolved to, so its package never changes',
    async (_, needs) => {
      const deep = await admin.create(library({ status: 'active' }));
      const direct = await admin.create(needing([deep.url], { status: 'active' }));
      const draft = await author.create(needs(direct.url));
      expect((await release(draft)).status).toBe(200);
      const packed = async () => packedIn((await packageOf(admin, draft)).body);
      const before = await packed();
      for (const { url } of [deep, direct])
        await admin.create(library({ url, version: '2.0.0', status: 'active' }));
      expect([before.length, await packed()]).toEqual([3, before]);
      expect(
        (await admin.post('$validate', before[0])).body.issue.filter(
          ({ severity }) => severity === 'error',
        ),
      ).toEqual([]);

      const [next] = resourcesIn((await author.operate(draft, 'draft', { version: '9' })).body);
      expect(await packedCanonicals(admin, next)).toEqual([
        canonicalOf(next),
        `${direct.url}|2.0.0`,
      ]);
    },
  );

  test.each([
    [{ version: '3' }, ['3', '0.5']],
    [{ version: '3', versionBehavior: 'force' }, ['3', '3']],
    [{ version: '3', versionBehavior: 'default' }, ['1.0.0', '0.5']],
    [{ version: '1.0.0', versionBehavior: 'check' }, []],
  ])('%j releases a root at 1.0.0 and its child at 0.5 as %j', async (input, versions) => {
    const child = await author.create(library({ version: '0.5' }));
    const root = await author.create(
      collection([], { relatedArtifact: owned(canonicalOf(child)) }),
    );
    const { status, body } = await release(root, input);
    expect([status, resourcesIn(body).map(({ version }) => version)]).toEqual([
      versions.length > 0 ? 200 : 422,
      versions,
    ]);
  });

  test("CRMI's other parameters are honoured", async () => {
    const retired = await admin.create(library({ status: 'retired' }));
    const draft = await author.create(needing([retired.url], { experimental: false }));
    expect(diagnosticsOf(await release(draft, { requireActiveReferences: true }))).toContain(
      'which is retired',
    );
    expect(
      diagnosticsOf(await release(draft, { requireVersionSpecificReferences: true })),
    ).toContain('no exact version');
    expect(diagnosticsOf(await release(draft, { experimentalBehavior: 'error' }))).toContain(
      'is experimental',
    );
    expect((await release(draft, { releaseDate: 'soon' })).status).toBe(400);
    const [{ resource, response }] = (
      await release(draft, {
        experimentalBehavior: 'warn',
        releaseDate: '2030-01-31',
        releaseLabel: 'Winter',
      })
    ).body.entry;
    expect(resource).toMatchObject({
      date: '2030-01-31',
      extension: [{ url: `${HL7}/artifact-releaseLabel`, valueString: 'Winter' }],
    });
    expect(diagnosticsOf({ body: response.outcome })).toMatch(
      /is experimental[^]*which is retired/,
    );
  });

  test('a release that does not become the latest warns of it, and a retirement of who still needs it', async () => {
    const latest = await admin.create(library({ version: '2.0.0', status: 'active' }));
    expect(
      (await release(await author.create(library({ url: latest.url })))).headers.warning,
    ).toContain('still resolves to 2.0.0');
    const user = await admin.create(needing([latest.url], { status: 'active' }));
    const { retire } = await admin.data(
      `mutation { retire(type: "Library", id: "${latest.id}") { warnings } }`,
    );
    expect(retire.warnings).toEqual([expect.stringContaining(user.url)]);
  });

  test('a child that another active artifact owns too is not retired', async () => {
    const child = await admin.create(library({ status: 'active' }));
    const parent = () =>
      admin.create(
        collection([], { status: 'active', relatedArtifact: owned(canonicalOf(child)) }),
      );
    const [older, newer] = [await parent(), await parent()];
    expect(summaryOf(await admin.operate(older, 'retire'))).toHaveLength(1);
    expect(summaryOf(await admin.operate(newer, 'retire'))).toHaveLength(2);
  });

  test('approve racing with edit never leaves the edit approved, 100 times in a row', async () => {
    const draft = await author.create(library());
    for (let revision = 1; revision <= 100; revision++) {
      const steps = [
        () => reviewer.operate(draft, 'approve', {}, { 'if-match': `W/"${revision}"` }),
        () => author.put(`Library/${draft.id}`, { ...draft, title: `T${revision}` }),
      ];
      const answers = await Promise.all(
        (revision % 2 ? steps : steps.toReversed()).map((step) => step()),
      );
      expect([
        [200, 200],
        [200, 412],
      ]).toContainEqual(answers.map(({ status }) => status).sort());
      expect(valuesIn(await statusOf(draft), 'approval')).toEqual([]);
    }
  });

  test('release racing with release, an edit and a comment has one outcome, 100 times in a row', async () => {
    for (let round = 0; round < 100; round++) {
      const draft = await author.create(library());
      await reviewer.operate(draft, 'approve');
      const meddle = [
        () => ({}),
        () => author.put(`Library/${draft.id}`, { ...draft, title: 'Late' }),
        () => reviewer.operate(draft, 'comment', { type: 'review', text: 'Late.' }),
      ][round % 3];
      const [one, other, meddled] = await Promise.all([
        admin.operate(draft, 'release'),
        admin.operate(draft, 'release'),
        meddle(),
      ]);
      const actions = (await admin.get('/api/audit', { id: draft.id })).body.entries
        .map(({ action }) => action)
        .reverse()
        .slice(2)
        .join(' ');
      const allowed = [
        { release: undefined },
        { release: 409, update: 200 },
        { 'release comment': 200, comment: 200 },
      ][round % 3];
      expect(Object.entries(allowed)).toContainEqual([actions, meddled.status]);
      expect([one.status, other.status].sort()).toEqual(
        actions.startsWith('release') ? [200, 422] : [422, 422],
      );
    }
  });
});

describeWithShared('real collections', () => {
  const folder = inShared('corpus', 'collections');
  const everything = async ({ admin }) => resourcesIn((await admin.get('', { _count: 100 })).body);
  const rootIn = (resources) => resources.find(({ id }) => id.startsWith('SpecificationLibrary'));

  test('each draft is refused for its real flaws, each one named, and everything stays as it was', async () => {
    const drafts = readdirSync(folder).filter((name) => name.includes('draft'));
    expect(drafts).toHaveLength(4);
    for (const name of drafts) {
      await withServer({}, async (server) => {
        await server.command('import', `${folder}/${name}`);
        const before = await everything(server);
        await (await server.user('reviewer')).operate(rootIn(before), 'approve');
        const refused = await server.admin.operate(rootIn(before), 'release');
        expect([refused.status, unmetIn(refused)[0]]).toEqual([422, 'validity']);
        for (const { resourceType, id } of before) {
          if (resourceType === 'Library')
            expect(diagnosticsOf(refused)).toMatch(
              new RegExp(`In Library/${id} \\S+ Library.type: `),
            );
        }
        if (JSON.stringify(before).includes('notOwnedRoot'))
          expect(diagnosticsOf(refused)).toContain('notOwnedRoot|0.1.1 is missing');
        expect(await everything(server)).toEqual(before);
      });
    }
  });

  test('a mended copy is approved, released, drafted again and retired with its children', () =>
    withServer({}, async (server) => {
      const { type } = collection([]);
      const mended = resourcesIn(readJson(`${folder}/Bundle-small-approved-draft.json`)).map(
        (resource) =>
          resource.resourceType === 'Basic'
            ? library({
                url: 'http://notOwnedTest.com/Library/notOwnedRoot',
                version: '0.1.1',
                status: 'active',
              })
            : { ...resource, ...SHAREABLE, ...(resource.resourceType === 'Library' && { type }) },
      );
      await server.admin.post('$import', mended);
      const root = rootIn(mended);
      const family = (version, status) =>
        ['Library', 'PlanDefinition', 'Library', 'ValueSet'].map(
          (name) => `${name} ${version} ${status}`,
        );
      await (await server.user('reviewer')).operate(root, 'approve');
      expect(summaryOf(await server.admin.operate(root, 'release'))).toEqual(
        family('1.2.3', 'active'),
      );
      expect(JSON.stringify(await everything(server))).not.toContain('1.2.3-draft');
      expect(
        summaryOf(await server.admin.operate(root, 'draft', { version: '1.3.0-draft' })),
      ).toEqual(family('1.3.0-draft', 'draft'));
      expect(summaryOf(await server.admin.operate(root, 'retire'))).toEqual(
        family('1.2.3', 'retired'),
      );
      expect(
        (await everything(server))
          .filter(({ status }) => status === 'active')
          .map(({ version }) => version)
          .sort(),
      ).toEqual(['0.1.1', '20210526']);
    }));
});
