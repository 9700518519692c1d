// permissions.test.js has who may use each route. This has the rules that span several requests.
import { randomUUID } from 'node:crypto';
import { Canonry } from '../../../src/client/index.js';
import { packageWith, postArchive } from '../../support/archives.js';
import { Client } from '../../support/client.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { IS_FULL } from '../../support/effort.js';
import {
  canonicalOf,
  collection,
  HL7,
  needing,
  owned,
  packedIn,
  valueSet,
} from '../../support/graph.js';
import { changesIn, problemsIn, push, statusOf, step } from '../../support/guides.js';
import { startIssuer } from '../../support/issuer.js';
import { SHAREABLE, warningsIn } from '../../support/releasing.js';
import {
  attachment,
  diagnosticsOf,
  library,
  newUrl,
  resourcesIn,
} from '../../support/resources.js';
import { useServer } from '../../support/server.js';
import { accepted, createTeam, forbidden } from '../../support/teams.js';
import {
  at,
  importing,
  inBundle,
  jsonPatch,
  mutating,
  patch,
  pathOf,
  publishing,
  pushing,
} from '../../support/writes.js';

const SETS = '/api/change-sets';
const unique = () => `u${randomUUID().slice(0, 8)}`;

/** A guide with no CQL. Each part is a resource without its id, by that id. */
function guideOf(base, parts, { version = '1.0.0', packageId = `example.${unique()}` } = {}) {
  const definition = {
    resourceType: 'ImplementationGuide',
    id: 'guide',
    url: `${base}/ImplementationGuide/guide`,
    version,
    status: 'draft',
    ...SHAREABLE,
    packageId,
    fhirVersion: ['4.0.1'],
  };
  return {
    'ig.ini': '[IG]\nig = input/guide.json\n',
    'input/guide.json': definition,
    ...Object.fromEntries(
      Object.entries(parts).map(([id, it]) => [`input/resources/${id}.json`, { ...it, id }]),
    ),
  };
}

let issuer;
beforeAll(async () => (issuer = await startIssuer()));
afterAll(() => issuer.stop());

describeOnBothDatabases('teams', (database) => {
  const flags = ['--oidc-audience', 'canonry', '--oidc-team-claim', 'realm.groups'];
  beforeAll(() => flags.push('--oidc-issuer', issuer.address));
  const server = useServer({ database, flags });
  // Slow tests with no query of their own run on PostgreSQL only in a full run.
  const isThorough = database === 'sqlite' || IS_FULL;
  // The stranger is in no team, and `both` maintains these two.
  let admin, cardio, neuro, stranger, both;

  beforeAll(async () => {
    ({ admin } = server);
    [cardio, neuro] = [await createTeam(server), await createTeam(server)];
    for (const team of [cardio, neuro])
      await team.edit({ maintainers: [`${team.name}-maintainer`, 'both'] });
    [stranger, both] = [
      await server.user('reviewer', 'stranger'),
      await server.user('author', 'both'),
    ];
  });

  const fieldsOf = async (client, { id }, fields) =>
    (await client.data(`{ artifact(type: "Library", id: "${id}") { ${fields} } }`)).artifact;
  const read = async (resource) => (await admin.get(pathOf(resource))).body;
  const published = (resource) => admin.create({ ...resource, status: 'active' });
  const open = async (client, ...drafts) =>
    (await accepted(client.post(SETS, { title: 'A', members: drafts.map(canonicalOf) }))).id;
  const takeOut = (client, id, { url }) => client.delete(`${SETS}/${id}/members?member=${url}`);
  const releaseBy = async (team, id) => {
    await accepted(step(team.reviewer, id, 'approve'));
    return step(team.maintainer, id, 'release');
  };

  describe('administration', () => {
    const prefix = () => `http://example.org/${unique()}`;

    test('over REST, each change is in the audit log, and a deletion frees the urls', async () => {
      const [name, base] = [`Herz & Gefäße ${unique()}`, prefix()];
      const path = `/api/teams/${encodeURIComponent(name)}`;
      const created = await admin.post('/api/teams', {
        name,
        prefixes: [base, `${base}/`],
        members: ['Ana', 'ana'],
      });
      expect([created.status, created.body]).toMatchObject([
        201,
        { name, prefixes: [base], members: ['Ana'], maintainers: [], approvals: null },
      ]);
      expect((await stranger.get(path.replace('Herz', 'HERZ'))).body).toEqual(created.body);
      expect((await stranger.get('/api/teams')).body).toContainEqual(created.body);
      expect((await server.anonymous.get('/api/teams')).status).toBe(401);

      for (let times = 0; times < 2; times++)
        expect((await admin.request('PATCH', path, { approvals: 2 })).body).toEqual({
          ...created.body,
          approvals: 2,
        });
      const draft = library({ url: `${base}/Library/A` });
      expect(await forbidden(stranger.post('Library', draft))).toContain(name);
      expect((await admin.delete(path)).status).toBe(204);
      await stranger.create(draft);
      for (const method of ['GET', 'PATCH', 'DELETE'])
        expect(
          (await admin.request(method, path, method === 'PATCH' ? {} : undefined)).status,
        ).toBe(404);
      const { entries } = (await admin.get('/api/audit', { type: 'Team', id: name })).body;
      expect(entries.map(({ action }) => action)).toEqual([
        'delete-team',
        'update-team',
        'create-team',
      ]);
    });

    test('the longest name can still be addressed', async () => {
      const name = '𝔸'.repeat(64);
      await accepted(admin.post('/api/teams', { name, prefixes: [prefix()] }));
      expect((await admin.delete(`/api/teams/${encodeURIComponent(name)}`)).status).toBe(204);
    });

    test('bad input is refused, and changes nothing', async () => {
      const before = (await admin.get('/api/teams')).body;
      const statusesOf = async (edit) => [
        edit,
        (await admin.post('/api/teams', { name: unique(), prefixes: [prefix()], ...edit })).status,
        (await admin.request('PATCH', `/api/teams/${neuro.name}`, edit)).status,
      ];
      for (const edit of [
        ...['', ' ', 'a/b', '..', 'a\0', '\ud800', 'x'.repeat(65), 7].map((name) => ({ name })),
        ...[
          'cardio',
          'http://',
          'urn:',
          'http://a b',
          'http://a/*',
          'http://a|1',
          'http://a\0',
        ].map((it) => ({ prefixes: [it] })),
        ...[[], 'http://a.example', null].map((prefixes) => ({ prefixes })),
        ...[-1, 1.5, 101, '1'].map((approvals) => ({ approvals })),
        { members: ['system:import'] },
        { maintainers: [''] },
        { groups: ['a\0'] },
        { vendorPrefixes: ['*'] },
        { member: ['ana'] },
      ])
        expect(await statusesOf(edit)).toEqual([edit, 400, 400]);
      const taken = { prefixes: [`${cardio.base}/`] };
      expect(await statusesOf(taken)).toEqual([taken, 409, 409]);
      const twin = { name: cardio.name.toUpperCase() };
      expect(await statusesOf(twin)).toEqual([twin, 409, 400]);
      for (const body of ['', '[]', 'null', '{'])
        expect((await admin.post('/api/teams', body)).status).toBe(400);
      expect((await admin.get('/api/teams')).body).toEqual(before);
    });

    test('over GraphQL and by the client', async () => {
      const name = unique();
      const mutate = (field, args) =>
        mutating(admin, field, { name, ...args }, '{ members approvals }');
      await accepted(
        mutate('createTeam', { prefixes: [prefix()], members: ['stranger'], approvals: 2 }),
      );
      expect(await stranger.data('{ viewer { teams } }')).toEqual({ viewer: { teams: [name] } });
      expect((await mutate('editTeam', { members: [] })).body).toEqual({
        members: [],
        approvals: 2,
      });
      expect((await mutate('editTeam', { approvals: null, members: null })).body.approvals).toBe(
        null,
      );
      expect((await mutate('editTeam', { prefixes: [] })).status).toBe(400);
      expect((await stranger.data('{ teams { name } }')).teams).toContainEqual({ name });
      await accepted(mutating(admin, 'deleteTeam', { name }, ''));

      const { teams } = new Canonry({ server: server.address, token: admin.token });
      await teams.create({ name: `${name} #?`, prefixes: [prefix()] });
      const edited = await teams.edit(`${name} #?`, { groups: ['hearts'] });
      expect([await teams.read(edited.name), edited.groups]).toEqual([edited, ['hearts']]);
      await teams.delete(edited.name);
      expect(await teams.list()).not.toContainEqual(edited);
      await expect(teams.read(edited.name)).rejects.toMatchObject({ status: 404 });
    });

    if (isThorough)
      test('by the command', async () => {
        const [name, base] = [unique(), prefix()];
        const team = (line) => server.command('team', ...line.split(' '));
        expect(
          (await team(`create ${name} --prefix ${base} --member ana --approvals 2`)).stdout,
        ).toBe(`${name}\n  prefix         ${base}\n  member         ana\n  approvals      2\n`);
        const [edited, ...refused] = await Promise.all([
          team(`edit ${name} --remove-member ANA --maintainer raj --approvals default --json`),
          team(`edit ${name} --remove-member lee`),
          team(`edit ${name} --approvals many`),
          team(`edit ${name} --remove-prefix ${base}/`),
          team('create other'),
        ]);
        expect(edited.json).toMatchObject({ members: [], maintainers: ['raj'], approvals: null });
        expect(refused.map(({ code, stderr }) => code > 0 && stderr)).toEqual(
          ['no member lee', 'whole number', 'at least one', '--prefix'].map(
            expect.stringContaining,
          ),
        );
        expect((await team(`delete ${name}`)).code).toBe(0);
        expect((await team('list')).stdout).not.toContain(name);
      });
  });

  describe('urls', () => {
    test('belong to the longest prefix that matches by whole segments', async () => {
      const inner = await createTeam(server, { prefixes: [`${cardio.base}/kids/`] });
      for (const [url, team] of [
        [cardio.base, cardio],
        [`${cardio.base}/kidsney/Library/A`, cardio],
        [`${cardio.base}/kids/Library/A`, inner],
        [`${cardio.base}logy/Library/A`, undefined],
      ]) {
        const other = team === cardio ? inner : cardio;
        if (team) await forbidden(other.author.post('Library', library({ url })));
        const draft = await (team ?? other).author.create(library({ url }));
        expect(await fieldsOf(stranger, draft, 'team')).toEqual({ team: team?.name ?? null });
      }
    });

    const fhirPathPatch = (url) => ({
      resourceType: 'Parameters',
      parameter: [
        {
          name: 'operation',
          part: [
            { name: 'type', valueCode: 'replace' },
            { name: 'path', valueString: 'Library.url' },
            { name: 'value', valueUri: url },
          ],
        },
      ],
    });
    const search = (it) => `Library?url=${it.url}`;
    test.each(
      Object.entries({
        PUT: (c, it, url) => c.put(pathOf(it), { ...it, url }),
        'a conditional update': (c, it, url) => c.put(search(it), { ...it, url }),
        'a JSON Patch': (c, it, url) => patch(c, pathOf(it), jsonPatch('url', url)),
        'a FHIRPath Patch': (c, it, url) => c.request('PATCH', pathOf(it), fhirPathPatch(url)),
        'a conditional patch': (c, it, url) => patch(c, search(it), jsonPatch('url', url)),
        'a transaction': (c, it, url) =>
          inBundle(c, 'transaction', 'PUT', pathOf(it), { ...it, url }),
        'a batch': (c, it, url) => inBundle(c, 'batch', 'PATCH', pathOf(it), fhirPathPatch(url)),
        updateArtifact: (c, it, url) =>
          mutating(c, 'updateArtifact', { ...at(it), resource: { ...it, url } }),
        patchArtifact: (c, it, url) =>
          mutating(c, 'patchArtifact', { ...at(it), patch: jsonPatch('url', url) }),
      }).slice(0, isThorough ? undefined : 1),
    )('change by %s only with the rights at both', async (_, move) => {
      let draft = await stranger.create(library());
      for (const [url, refused, mover] of [
        [cardio.newUrl(), [stranger, neuro.author], cardio.author],
        [neuro.newUrl(), [cardio.maintainer, neuro.maintainer], both],
        [newUrl(), [stranger, cardio.author], neuro.author],
      ]) {
        for (const client of refused) expect((await move(client, draft, url)).status).toBe(403);
        expect(await read(draft)).toEqual(draft);
        await accepted(move(mover, draft, url));
        expect((draft = await read(draft)).url).toBe(url);
      }
    });

    test('do not change by being removed, or along with a release', async () => {
      const draft = await cardio.draft();
      await forbidden(stranger.put(pathOf(draft), { ...draft, url: undefined }));
      const moved = { ...draft, url: neuro.newUrl(), status: 'active' };
      for (const { maintainer } of [cardio, neuro])
        await forbidden(maintainer.put(pathOf(draft), moved));
      await forbidden(cardio.maintainer.put(pathOf(draft), { ...moved, url: newUrl() }));
    });

    test.each(
      Object.entries({
        $import: importing,
        $publish: publishing,
        push: (c, it) => pushing(c, { 'it.json': it }, { base: `http://example.org/${unique()}` }),
      }),
    )("given to %s under another team's id leave that draft alone", async (_, send) => {
      const draft = await cardio.draft();
      for (const url of [neuro.newUrl(), undefined])
        await accepted(send(neuro.author, { ...draft, url }));
      expect((await send(neuro.author, { ...draft, version: '2.0.0' })).status).toBe(403);
      expect(await read(draft)).toEqual(draft);
    });

    test('keep their next version for their team, in each FHIR version', async () => {
      const release = await published(cardio.library());
      const next = cardio.library({ url: release.url, version: '2.0.0' });
      const { maintainer } = neuro;
      await forbidden(maintainer.post('Library', next));
      await forbidden(maintainer.on('r5').post('Library', next));
      await forbidden(maintainer.post('ValueSet', valueSet({ url: release.url, status: 'draft' })));
      await forbidden(
        maintainer.operate(await neuro.draft(), 'clone', { url: release.url, version: '2.0.0' }),
      );
      // A package may carry the release that it needs, but no draft.
      const archive = await packageWith(
        { name: `example.${unique()}` },
        release,
        next,
        neuro.library(),
      );
      expect(await postArchive(maintainer, archive)).toMatchObject({
        created: 1,
        refused: [expect.stringContaining(cardio.name)],
      });
    });

    if (isThorough)
      test("of a clone's children are the same team's as the clone", async () => {
        const narrow = await createTeam(server, {
          prefixes: [`http://example.org/Library/${unique()}`],
        });
        const [ofCardio, ofNobody] = await Promise.all(
          [cardio.library, library].map(async (make) => {
            const child = await published(make());
            return published(make({ relatedArtifact: owned(canonicalOf(child)) }));
          }),
        );
        for (const [original, client, url, team] of [
          [ofCardio, neuro.author, neuro.newUrl(), neuro.name],
          [ofCardio, stranger, newUrl(), null],
          [ofNobody, neuro.author, neuro.newUrl(), neuro.name],
          [ofCardio, narrow.author, narrow.base, narrow.name],
        ]) {
          const clones = resourcesIn(
            await accepted(client.operate(original, 'clone', { url, version: '1.0.0' })),
          );
          expect(await Promise.all(clones.map((it) => fieldsOf(client, it, 'team')))).toEqual([
            { team },
            { team },
          ]);
          expect(clones[0].relatedArtifact[0].resource).toBe(canonicalOf(clones[1]));
        }
      });
  });

  describe("another team's artifact", () => {
    test('that is marked as owned is not approved, released, drafted, retired or deleted', async () => {
      const child = await cardio.draft();
      const parentOf = () => neuro.draft({ relatedArtifact: owned(canonicalOf(child)) });
      await accepted(neuro.author.delete(pathOf(await parentOf())));
      const parent = await parentOf();
      await accepted(neuro.reviewer.operate(parent, 'approve'));
      for (const client of [neuro.maintainer, both, admin])
        expect(diagnosticsOf(await client.operate(parent, 'release'))).toContain(
          'That team must release it first',
        );
      expect(await fieldsOf(admin, child, 'review { state }')).toEqual({
        review: { state: 'editing' },
      });

      const released = await cardio.release(child);
      await neuro.release(parent);
      for (const [name, input] of [['draft', { version: '2.0.0' }], ['retire']])
        expect(resourcesIn(await accepted(admin.operate(parent, name, input)))).toHaveLength(1);
      await accepted(admin.delete(pathOf(parent)));
      expect(await read(child)).toEqual(released);
    });

    test('is retired with its own parent, whoever else marks it as owned', async () => {
      const child = await published(cardio.library());
      const relatedArtifact = owned(canonicalOf(child));
      const parent = await published(cardio.library({ relatedArtifact }));
      await published(neuro.library({ relatedArtifact }));
      expect(resourcesIn(await accepted(cardio.maintainer.operate(parent, 'retire')))).toHaveLength(
        2,
      );
    });

    test('stops taking the place of a Library of the same name once the team is made', async () => {
      const [name, base] = [`L${unique()}`, `http://example.org/${unique()}`];
      const withCql = (cql) => ({ content: [attachment('text/cql', cql)] });
      const common = { name, ...withCql(`library ${name} version '1.0.0'`) };
      const ours = await cardio.draft(common);
      const theirs = await published(library({ ...common, url: `${base}/Library/A` }));
      const user = await cardio.draft(
        withCql(`library Invented version '1.0.0'\ninclude ${name} version '1.0.0'`),
      );
      const packedWith = async () =>
        packedIn((await admin.get(`${pathOf(user)}/$package`)).body).map(({ url }) => url);
      expect(await packedWith()).toEqual([user.url, theirs.url]);
      await createTeam(server, { prefixes: [base] });
      expect(await packedWith()).toEqual([user.url, ours.url]);
    });

    test('does not follow a $draft', async () => {
      const url = neuro.newUrl();
      const inner = await createTeam(server, { prefixes: [url] });
      const root = await published(neuro.library());
      const follower = await published(needing([canonicalOf(root)], { url: neuro.newUrl() }));
      await published(needing([canonicalOf(root)], { url }));
      const answer = await admin.operate(root, 'draft', { version: '2.0.0', dependents: true });
      expect(resourcesIn(answer.body).map((it) => it.url)).toEqual([root.url, follower.url]);
      expect(warningsIn(answer)).toEqual([expect.stringContaining(inner.name)]);
    });

    if (isThorough)
      test('does not follow a push, and is not changed by one', async () => {
        const [base, packageId] = [`${neuro.base}/${unique()}`, `example.${unique()}`];
        const urlOf = (id) => `${base}/Library/${id}`;
        const parts = {
          Shared: library({ url: urlOf('Shared') }),
          Ours: needing([urlOf('Shared')], { url: urlOf('Ours') }),
          Theirs: needing([urlOf('Shared')], { url: urlOf('Theirs') }),
        };
        const changing = (id) =>
          guideOf(base, { ...parts, [id]: { ...parts[id], title: 'Other' } }, { packageId });
        const first = await push(neuro.author, guideOf(base, parts, { packageId }));
        await accepted(releaseBy(neuro, first.changeSet));
        await createTeam(server, { prefixes: [urlOf('Theirs')] });

        const next = { version: '1.1.0' };
        expect((await pushing(neuro.author, changing('Theirs'), next)).status).toBe(403);
        const report = await push(neuro.author, changing('Shared'), next);
        expect(changesIn(report)).toEqual([
          'changed Library/Shared|1.1.0',
          'follows ImplementationGuide/guide|1.1.0',
          'follows Library/Ours|1.1.0',
        ]);
        expect(report.warnings).toMatchObject([{ file: 'input/resources/Theirs.json' }]);
        await accepted(releaseBy(neuro, report.changeSet));
        expect((await admin.resolve(urlOf('Theirs'))).body.version).toBe('1.0.0');
        expect(
          (await push(neuro.author, changing('Shared'), { version: '1.2.0' })).members,
        ).toEqual([]);
      });

    test('that a guide vendors is used as it is stored, and never taken along', async () => {
      const [theirs, base] = [await cardio.draft(), `${neuro.base}/${unique()}`];
      const Ours = needing([canonicalOf(theirs)], { url: `${base}/Library/Ours` });
      const report = await push(neuro.author, guideOf(base, { Ours, Theirs: theirs }));
      expect(report.members).toHaveLength(2);
      expect(diagnosticsOf(await releaseBy(neuro, report.changeSet))).toContain(cardio.name);
      await accepted(neuro.author.delete(`${SETS}/${report.changeSet}?deleteDrafts=true`));
      expect(await read(theirs)).toEqual(theirs);
    });
  });

  describe('a change set', () => {
    test('of two teams takes the rights of both, but each can take its own draft out', async () => {
      const [ours, theirs] = [await cardio.draft(), await neuro.draft()];
      const id = await open(cardio.author, ours);
      for (const { author } of [cardio, neuro])
        await forbidden(step(author, id, 'members', { members: [theirs.url] }));
      await accepted(step(both, id, 'members', { members: [theirs.url] }));
      for (const name of ['submit', 'approve']) await forbidden(step(cardio.reviewer, id, name));
      await forbidden(step(cardio.maintainer, id, 'release'));
      await forbidden(cardio.author.delete(`${SETS}/${id}?deleteDrafts=true`));
      await forbidden(takeOut(cardio.author, id, theirs));
      await accepted(takeOut(neuro.author, id, theirs));
      await accepted(releaseBy(cardio, id));
      expect(await read(theirs)).toEqual(theirs);
    });

    test("is not entered by another team's $draft or push, nor by moving a member to that team", async () => {
      const shared = await cardio.author.create(library());
      const id = await open(cardio.author, await cardio.draft(), shared);
      const release = await published(neuro.library());
      await forbidden(
        neuro.author.operate(release, 'draft', { version: '2.0.0', changeSet: String(id) }),
      );
      const query = { base: `${neuro.base}/${unique()}`, change: id };
      expect((await pushing(neuro.author, { 'it.json': library() }, query)).status).toBe(403);
      const move = (client, url) => patch(client, pathOf(shared), jsonPatch('url', url));
      expect(await forbidden(move(neuro.author, neuro.newUrl()))).toContain(`change set ${id}`);
      await accepted(move(stranger, newUrl()));
      await accepted(move(cardio.author, cardio.newUrl()));
    });

    test("of a team's guide is that team's, even with no member under its prefixes", async () => {
      const files = { 'it.json': valueSet({ id: 'it' }) };
      const { changeSet: id } = await push(cardio.author, files, {
        base: `${cardio.base}/${unique()}`,
      });
      await forbidden(step(neuro.author, id, 'members', { members: [(await neuro.draft()).url] }));
      await forbidden(step(neuro.reviewer, id, 'request-changes', { text: 'No.' }));
      await forbidden(stranger.delete(`${SETS}/${id}`));
      const { changeSet } = await stranger.data(`{ changeSet(id: ${id}) { teams permissions } }`);
      expect(changeSet).toEqual({
        teams: [cardio.name],
        permissions: expect.not.arrayContaining(['edit']),
      });
    });
  });

  describe('a maintainer', () => {
    test('releases and retires through the gates, and only what the team has', async () => {
      const { maintainer, reviewer } = cardio;
      const draft = await cardio.draft();
      expect(diagnosticsOf(await maintainer.operate(draft, 'release'))).toContain('0 approvals');
      expect(await forbidden(reviewer.operate(draft, 'release'))).toContain('maintainer');
      const asReader = await server.user('reader', `${cardio.name}-maintainer`);
      await forbidden(asReader.operate(draft, 'release'));
      await cardio.release(draft);
      expect((await fieldsOf(maintainer, draft, 'permissions')).permissions).toEqual([
        ...(await maintainer.data('{ viewer { permissions } }')).viewer.permissions,
        'release',
        'retire',
      ]);
      await accepted(maintainer.operate(draft, 'retire'));

      const [child, release] = [await stranger.create(library()), await published(library())];
      const parent = await cardio.draft({ relatedArtifact: owned(canonicalOf(child)) });
      await accepted(reviewer.operate(parent, 'approve'));
      for (const it of [child, parent])
        expect(await forbidden(maintainer.operate(it, 'release'))).toContain(
          `${child.url} belongs to no team`,
        );
      const owner = await published(
        cardio.library({ relatedArtifact: owned(canonicalOf(release)) }),
      );
      for (const it of [release, owner]) await forbidden(maintainer.operate(it, 'retire'));
    });

    test("releases a guide, and what it vendors only under the team's vendor prefixes", async () => {
      const [team, vendor, packageId] = [
        await createTeam(server),
        `http://${unique()}.example`,
        `example.${unique()}`,
      ];
      const Terms = valueSet({ url: `${vendor}/ValueSet/Terms` });
      const parts = { Terms, Ours: needing([Terms.url], { url: team.newUrl() }) };
      const { changeSet: id } = await push(team.author, guideOf(team.base, parts, { packageId }));
      expect(await forbidden(releaseBy(team, id))).toContain(`${vendor}/ValueSet/`);
      await team.edit({ vendorPrefixes: [vendor] });
      await accepted(step(team.maintainer, id, 'release'));
      expect((await stranger.get(`/packages/${packageId}`)).body['dist-tags']).toEqual({
        latest: '1.0.0',
      });

      // The prefix is for a guide's copies. It gives no right to write or retire there.
      await forbidden(team.maintainer.operate((await admin.resolve(Terms.url)).body, 'retire'));
      const written = await team.author.create(library({ url: `${vendor}/Library/Ours` }));
      await forbidden(releaseBy(team, await open(team.author, await team.draft(), written)));
    });

    test("does not release another team's artifact as vendored, nor with fewer approvals than that asks", async () => {
      const strict = await createTeam(server, { approvals: 2, members: ['both', 'stranger'] });
      const files = guideOf(`${cardio.base}/${unique()}`, { Theirs: strict.library() });
      const { changeSet: id } = await push(both, files);
      await accepted(step(admin, id, 'approve'));
      expect(await forbidden(step(both, id, 'release'))).toContain(`the team "${strict.name}"`);
      await strict.edit({ members: [], maintainers: ['both'] });
      expect(diagnosticsOf(await step(both, id, 'release'))).toContain('of the 2 needed');
      await admin.delete(`/api/teams/${strict.name}`);
    });

    if (isThorough)
      test("does not publish under a package name that is not the team's", async () => {
        const names = Array.from({ length: 4 }, () => `example.${unique()}`);
        const scoped = (url, name, version) =>
          collection([], {
            url,
            version,
            relatedArtifact: undefined,
            extension: [{ url: `${HL7}/cqf-scope`, valueString: name }],
          });
        const releasing = async (team, packageId, version) => {
          const files = guideOf(`${team.base}/${unique()}`, {}, { packageId, version });
          return releaseBy(team, (await push(team.author, files)).changeSet);
        };
        await accepted(releasing(cardio, names[0], '1.0.0'));
        await published(scoped(cardio.newUrl(), names[1], '1.0.0'));
        await postArchive(admin, await packageWith({ name: names[2], private: true }, valueSet()));
        // The base of this url is neuro's.
        const inner = await createTeam(server, { prefixes: [neuro.newUrl()] });
        await published(scoped(inner.base, names[3], '1.0.0'));
        await accepted(admin.get(`/packages/${names[3]}`));

        for (const name of [...names, 'hl7.fhir.r4.core'])
          expect([name, (await releasing(neuro, name, '2.0.0')).status]).toEqual([name, 403]);
        const draft = await neuro.author.create(scoped(neuro.newUrl(), names[0], '2.0.0'));
        await accepted(neuro.reviewer.operate(draft, 'approve'));
        expect(await forbidden(neuro.maintainer.operate(draft, 'release'))).toContain(names[0]);
        for (const name of names.slice(0, 2)) await accepted(releasing(cardio, name, '2.0.0'));
      });
  });

  describe('approvals', () => {
    test('are as many as the team asks, and count only while their reviewer is a member', async () => {
      const team = await createTeam(server, { approvals: 2 });
      const members = [`${team.name}-author`, `${team.name}-reviewer`];
      const draft = await team.draft();
      const reviewOf = async () =>
        (await fieldsOf(admin, draft, 'review { state requiredApprovals }')).review;
      await accepted(team.reviewer.operate(draft, 'approve'));
      expect(await reviewOf()).toEqual({ state: 'in-review', requiredApprovals: 2 });
      await team.edit({ members: [...members, 'STRANGER'] });
      await accepted(stranger.operate(draft, 'approve'));
      expect((await reviewOf()).state).toBe('approved');
      await team.edit({ members });
      expect(diagnosticsOf(await admin.operate(draft, 'release'))).toContain(
        'The approval of stranger does not count',
      );
      await accepted(admin.operate(draft, 'approve'));
      await accepted(team.maintainer.operate(draft, 'release'));

      await team.edit({ approvals: 0 });
      const mixed = await open(admin, await team.draft(), await cardio.draft());
      expect(JSON.stringify(problemsIn(await statusOf(admin, mixed)))).toContain('of the 1 needed');
      await accepted(team.maintainer.operate(await team.draft(), 'release'));
    });

    test('can come from a member by an OpenID claim', async () => {
      const team = await createTeam(server, { groups: ['/clinical/heart care'] });
      const withGroups = async (groups) =>
        new Client(server.address, await issuer.jwt({ realm: { groups } }));
      const draft = await team.draft();
      for (const groups of [
        undefined,
        [],
        [7, { name: team.name }],
        `${team.name} trainees`,
        ['/clinical'],
      ])
        await forbidden((await withGroups(groups)).operate(draft, 'approve'));
      for (const groups of [team.name, ['other', '/clinical/heart care']])
        await accepted((await withGroups(groups)).operate(draft, 'approve'));
      await forbidden((await withGroups([team.name])).operate(draft, 'release'));
      await team.edit({ groups: [] });
      expect(diagnosticsOf(await team.maintainer.operate(draft, 'release'))).toContain(
        'does not count',
      );
      await team.edit({ groups: ['/clinical/heart care'] });
      await accepted(team.maintainer.operate(draft, 'release'));
    });
  });

  if (isThorough)
    test("a change of a team holds at once, also on a large import's thread", async () => {
      const team = await createTeam(server);
      const large = () => team.library({ description: 'x'.repeat(200_000) });
      for (const [members, status] of [
        [['stranger'], 200],
        [[], 403],
      ]) {
        await team.edit({ members });
        for (const query of ['dryRun=true', ''])
          expect([query, (await importing(stranger, large(), query)).status]).toEqual([
            query,
            status,
          ]);
      }
    });

  test('a team is told of a newer release of what it uses', async () => {
    const [team, used] = [await createTeam(server), await published(cardio.library())];
    const [first, second] = ['A', 'B'].map((id) => `${team.base}/Library/${id}`);
    const user = await team.release(await team.draft(needing([used.url], { url: second })));
    await published(needing([canonicalOf(used)], { url: first }));
    const outdatedFor = async (client, args = '') =>
      (await client.data(`{ outdatedArtifacts${args} { url } }`)).outdatedArtifacts.map(
        ({ url }) => url,
      );
    const newerOf = async (it) =>
      (
        await fieldsOf(
          server.anonymous,
          it,
          'newerDependencies { used { version } latest { version } }',
        )
      ).newerDependencies;

    const next = await cardio.draft({ url: used.url, version: '1.1.0' });
    expect([await newerOf(user), await outdatedFor(team.author)]).toEqual([[], []]);
    await cardio.release(next);
    expect(await newerOf(user)).toEqual([
      { used: { version: '1.0.0' }, latest: { version: '1.1.0' } },
    ]);
    expect(await outdatedFor(team.author)).toEqual([first, second]);
    expect(await outdatedFor(team.author, '(first: 1)')).toEqual([first]);
    for (const client of [stranger, server.anonymous])
      expect(await outdatedFor(client)).toEqual([]);

    await team.release(await team.draft(needing([used.url], { url: second, version: '1.1.0' })));
    expect([await newerOf(user), await outdatedFor(team.author)]).toEqual([[], [first]]);
  });

  test("the queue has the caller's teams first, on every page", async () => {
    const team = await createTeam(server);
    const [drafts, sets] = [[], []];
    for (const owner of [cardio, team, cardio, team, team]) {
      drafts.push(await owner.draft());
      await accepted(owner.author.operate(drafts.at(-1), 'submit-review'));
      sets.unshift(String(await open(owner.author, await owner.draft())));
    }
    const orderFor = async (client, filter = '') => {
      const ids = [];
      for (let after = null, hasMore = true; hasMore;) {
        const { nodes, pageInfo } = (
          await client.data(
            `query ($after: String) { reviewQueue(first: 2, after: $after ${filter}) { nodes { id } pageInfo { hasNextPage endCursor } } }`,
            { after },
          )
        ).reviewQueue;
        ids.push(...nodes.map(({ id }) => id));
        [after, hasMore] = [pageInfo.endCursor, pageInfo.hasNextPage];
      }
      return ids.map((id) => drafts.findIndex((it) => it.id === id)).filter((index) => index >= 0);
    };
    expect(await orderFor(team.reviewer)).toEqual([1, 3, 4, 0, 2]);
    expect(await orderFor(stranger)).toEqual([0, 1, 2, 3, 4]);
    expect(await orderFor(team.reviewer, 'waitsForMe: true')).toEqual([1, 3, 4]);
    await accepted(team.reviewer.operate(drafts[3], 'approve'));
    expect(await orderFor(team.maintainer, 'waitsForMe: true')).toEqual([3]);

    const { changeSets } = await team.author.data(
      '{ changeSets(ofMyTeams: true, first: 3) { id } }',
    );
    expect(changeSets.map(({ id }) => id)).toEqual([sets[0], sets[1], sets[3]]);
  });
});
