import { describeOnBothDatabases } from '../../support/databases.js';
import { canonicalOf, createVersions, needing, owned } from '../../support/graph.js';
import { Team, warningsIn } from '../../support/releasing.js';
import { diagnosticsOf, library, newUrl, resourcesIn, valuesIn } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';
import { cqlLibrary, newName } from '../kinds/cql.js';
import { saying } from '../kinds/issues.js';
import { scriptUsing } from './resources.js';

const pathOf = ({ resourceType, id }) => `${resourceType}/${id}`;
const comment = async (client, artifact, type, text, replyTo) =>
  valuesIn(
    (await client.operate(artifact, 'comment', { type, text, ...(replyTo && { replyTo }) })).body,
    'id',
  )[0];
const textsOn = async (client, artifact) =>
  valuesIn((await client.operate(artifact, 'comments')).body, 'comment').map(({ text }) => text);

describeOnBothDatabases('an approval covers all that will be released', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released'] });
  let team, author, reviewer, admin, other;
  beforeAll(async () => {
    team = await Team.of(server);
    ({ author, reviewer, admin } = team);
    other = await server.user('author', 'other');
  });

  async function approved(resource) {
    const draft = await author.create(resource);
    expect((await reviewer.operate(draft, 'approve')).status).toBe(200);
    return draft;
  }
  const release = (draft) => admin.operate(draft, 'release');

  describe('between reading and approving', () => {
    const digestOf = async (draft) =>
      valuesIn((await reviewer.operate(draft, 'review-status')).body, 'approvalDigest')[0];
    const approve = async (draft, digest) =>
      (await reviewer.operate(draft, 'approve', { digest })).status;

    test.each([
      ['guidance from another', 412, (draft) => comment(other, draft, 'guidance', 'Give 500 mg.')],
      ['an edit', 412, (draft) => team.edit(draft, { title: 'Changed' })],
      [
        'a newer dependency',
        412,
        (draft, { url }) => team.createAndRelease(library({ url, version: '2.0.0' })),
      ],
      ["the reviewer's own guidance", 200, (draft) => comment(reviewer, draft, 'guidance', 'Ok.')],
      ['a review comment', 200, (draft) => comment(other, draft, 'review', 'Why?')],
    ])('after %s, the approvalDigest gives %i', async (name, status, change) => {
      const needed = library({ version: '1.0.0' });
      await team.createAndRelease(needed);
      const draft = await author.create(needing([needed.url]));
      const seen = await digestOf(draft);
      await change(draft, needed);
      expect([await approve(draft, seen), await approve(draft, await digestOf(draft))]).toEqual([
        status,
        200,
      ]);
    });
  });

  describe('comments', () => {
    test('one that comes after the approval stays out of the release, and from those who see only releases', async () => {
      const draft = await author.create(library());
      await comment(author, draft, 'guidance', 'Give 5 mg.');
      await reviewer.operate(draft, 'approve');
      await comment(other, draft, 'guidance', 'Give 500 mg.');
      const late = [saying(/"Give 500 mg.".* of other came after the approvals/)];
      expect((await team.statusOf(draft)).warnings).toEqual(late);
      const answer = await release(draft);
      expect(warningsIn(answer)).toEqual(late);
      expect(JSON.stringify(resourcesIn(answer.body)).match(/Give \d+/g)).toEqual(['Give 5']);
      expect([await textsOn(author, draft), await textsOn(server.anonymous, draft)]).toEqual([
        ['Give 5 mg.', 'Give 500 mg.'],
        ['Give 5 mg.'],
      ]);
      expect((await server.anonymous.get(pathOf(draft), { _comments: true })).text).not.toContain(
        '500 mg',
      );
    });

    test('its writer or an admin withdraws one, unless it is released', async () => {
      const draft = await author.create(library());
      const ids = [];
      for (const text of ['First', 'Second', 'Third'])
        ids.push(await comment(other, draft, 'guidance', text));
      const withdraw = async (client, id) =>
        (await client.operate(draft, 'withdraw-comment', { id })).status;
      const { body: withComments } = await author.get(pathOf(draft));
      expect([
        await withdraw(reviewer, ids[0]),
        await withdraw(other, ids[0]),
        await withdraw(other, ids[0]),
      ]).toEqual([403, 200, 404]);
      expect((await author.put(pathOf(draft), withComments)).body.meta.versionId).toBe('1');
      await reviewer.operate(draft, 'approve');
      await admin.data(
        `mutation { withdrawComment(type: "Library", id: "${draft.id}", commentId: "${ids[1]}") { id } }`,
      );
      expect(warningsIn(await release(draft))).toEqual([
        saying(`${ids[1]} was approved, and has been withdrawn`),
      ]);
      expect([await textsOn(server.anonymous, draft), await withdraw(admin, ids[2])]).toEqual([
        ['Third'],
        409,
      ]);
      expect(
        (await admin.get('/api/audit', { id: draft.id, action: 'withdraw-comment' })).body.entries,
      ).toHaveLength(2);
    });

    test("withdrawing a thread with someone else's reply takes an admin", async () => {
      const draft = await author.create(library());
      const id = await comment(author, draft, 'review', 'Is this right?');
      await comment(reviewer, draft, 'review', 'No.', id);
      expect((await author.operate(draft, 'withdraw-comment', { id })).status).toBe(403);
      await admin.operate(draft, 'withdraw-comment', { id });
      expect(await textsOn(author, draft)).toEqual([]);
    });
  });

  describe('bindings', () => {
    test('a dependency that moves, at any depth, voids it, and the gate says what moved', async () => {
      const [needed] = await createVersions(admin, '1.0.0');
      const between = await admin.create(needing([needed.url], { status: 'active' }));
      const drafts = [
        await approved(needing([needed.url])),
        await approved(needing([between.url])),
      ];
      await team.createAndRelease(library({ url: needed.url, version: '2.0.0' }));
      for (const draft of drafts) {
        expect((await team.statusOf(draft)).state).toBe('editing');
        expect(diagnosticsOf(await release(draft))).toContain(
          `meant ${needed.url}|1.0.0 and now means ${needed.url}|2.0.0`,
        );
        expect((await team.tryRelease(draft)).status).toBe(200);
      }
    });

    test('that very draft being released, with its child, and then retired is no move', async () => {
      const version = '1.0.0-draft';
      const child = await author.create(library({ version }));
      const needed = await author.create(
        library({ version, relatedArtifact: owned(canonicalOf(child)) }),
      );
      const draft = await approved(needing([needed.url]));
      await team.release(needed);
      expect(await team.statusOf(draft)).toMatchObject({
        state: 'approved',
        unmet: {},
        warnings: [],
      });
      await admin.operate(needed, 'retire');
      expect((await release(draft)).status).toBe(200);
    });

    test('nor is an import of that draft as released', async () => {
      const needed = await author.create(library());
      const draft = await approved(needing([needed.url]));
      await admin.post('$import', { ...needed, status: 'active' });
      expect((await release(draft)).status).toBe(200);
    });

    test('an edit of a fixture, or of a needed draft before its release, is one', async () => {
      const [fixture, needed] = [
        await author.create({ resourceType: 'Patient' }),
        await author.create(library()),
      ];
      const drafts = [await approved(scriptUsing(fixture)), await approved(needing([needed.url]))];
      await team.edit(fixture, { gender: 'other' });
      await team.edit(needed, { title: 'Changed' });
      await team.release(needed);
      for (const draft of drafts)
        expect(diagnosticsOf(await release(draft))).toContain('has been edited since');
    });

    test('what was missing and has arrived is a warning', async () => {
      const url = newUrl();
      const draft = await approved(needing([url]));
      await admin.create(library({ url, status: 'active' }));
      expect(warningsIn(await release(draft))).toEqual([
        `${url} was missing when it was approved, and now means ${url}|1.0.0.`,
      ]);
    });
  });

  describe('authorship', () => {
    const approval = async (draft, client = reviewer) =>
      (await client.operate(draft, 'approve')).status;

    test("storing the compiler's output leaves the CQL its writer's", async () => {
      const draft = await reviewer.create(
        cqlLibrary(newName(), ["valueset V: 'http://loinc.org/vs/1'", 'define X: 1']),
      );
      expect((await author.operate(draft, 'compile', { store: true })).body.meta.versionId).toBe(
        '2',
      );
      expect([await approval(draft), await approval(draft, admin)]).toEqual([403, 200]);
    });

    test('so does an edit that is put back, or deleting it and storing it again', async () => {
      const draft = await reviewer.create(library());
      await team.edit(draft, { title: 'Changed' });
      expect(await approval(draft)).toBe(200);
      await team.edit(draft, { title: draft.title });
      expect(await approval(draft)).toBe(403);
      await author.delete(pathOf(draft));
      expect(await approval(await author.create(draft))).toBe(403);
    });

    test('names are compared without case', async () => {
      expect(
        await approval(await reviewer.create(library()), await server.user('reviewer', 'REVIEWER')),
      ).toBe(403);
    });
  });

  describe('objections', () => {
    async function objected() {
      const draft = await author.create(library());
      await comment(author, draft, 'guidance', 'Gone with it.');
      const thread = await comment(reviewer, draft, 'review', 'Wrong dose.');
      await reviewer.operate(draft, 'request-changes', { text: 'Not like this.' });
      return { draft, thread };
    }
    const BOTH = {
      state: 'changes-requested',
      unmet: { approvals: saying('Not like this'), threads: saying('Wrong dose') },
    };

    test.each([
      ['under its id', async (draft) => (await author.put(pathOf(draft), draft)).body],
      ['under another id', (draft) => author.create({ ...draft, title: 'Other' })],
      ['as VERSION-draft', (draft) => author.create({ ...draft, version: '1.0.0-draft' })],
    ])(
      'stand when the draft is deleted and stored again %s, until they are answered',
      async (_, store) => {
        const { draft, thread } = await objected();
        await author.delete(pathOf(draft));
        const again = await store(draft);
        expect(await team.statusOf(again)).toMatchObject(BOTH);
        await reviewer.operate(again, 'resolve-comment', { id: thread });
        expect(await textsOn(author, await team.release(again))).toEqual(['Wrong dose.']);
      },
    );

    test('stand through a change of version before the deletion, and a second deletion', async () => {
      const { draft } = await objected();
      await team.edit(draft, { version: '9' });
      await author.delete(pathOf(draft));
      await author.delete(pathOf(await author.create(draft)));
      const again = await author.create(draft);
      expect(await team.statusOf(again)).toMatchObject(BOTH);
      const { reviewQueue } = await author.data(
        '{ reviewQueue(state: "changes-requested", first: 100) { nodes { id } } }',
      );
      expect(reviewQueue.nodes).toContainEqual({ id: again.id });
    });

    test("are cleared by an admin's delete", async () => {
      const { draft } = await objected();
      await author.delete(pathOf(draft));
      await admin.delete(pathOf(await author.create(draft)));
      expect((await team.tryRelease(await author.create(draft))).status).toBe(200);
    });
  });
});

test('of two approvals both must cover a comment, and two cases of one name are one reviewer', () =>
  withServer({ flags: ['--approvals', '2'] }, async (server) => {
    const draft = await server.admin.create(library());
    const approve = async (name) => (await server.user('reviewer', name)).operate(draft, 'approve');
    for (const name of ['first', 'First']) await approve(name);
    expect((await server.admin.operate(draft, 'release')).status).toBe(422);
    await comment(server.admin, draft, 'documentation', 'Between.');
    await approve('second');
    const { body } = await server.admin.operate(draft, 'release');
    expect(resourcesIn(body)).toEqual([
      expect.not.objectContaining({ extension: expect.anything() }),
    ]);
  }));
