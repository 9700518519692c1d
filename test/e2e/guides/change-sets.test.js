import { Client } from '../../support/client.js';
import { describeOnBothDatabases } from '../../support/databases.js';
import { canonicalOf, owned } from '../../support/graph.js';
import {
  approveAndRelease,
  changesIn,
  cqlOf,
  edited,
  inventedGuide,
  lockedBy,
  problemsIn,
  push,
  statusOf,
  step,
} from '../../support/guides.js';
import { startLoopback, until } from '../../support/loopback.js';
import { diagnosticsOf, library, valuesIn } from '../../support/resources.js';
import { useServer } from '../../support/server.js';

const needing = (...urls) => ({
  relatedArtifact: urls.map((resource) => ({ type: 'depends-on', resource })),
});

describeOnBothDatabases('a change set', (database) => {
  const server = useServer({ database, flags: ['--anonymous', 'released'] });
  let author, reviewer;
  beforeAll(async () => {
    [author, reviewer] = [await server.user('author'), await server.user('reviewer')];
  });
  async function open(...drafts) {
    const { status, body } = await author.post('/api/change-sets', {
      title: 'Invented',
      members: drafts.map(canonicalOf),
    });
    expect(status).toBe(201);
    return body.id;
  }
  const rulesOf = async (id) => problemsIn(await statusOf(author, id)).map(({ rule }) => rule);

  test('its drafts bind to one another, bring what they own, and are not released alone', async () => {
    const old = await server.admin.create(library({ status: 'active' }));
    const next = await author.create(library({ url: old.url, version: '2.0.0-draft' }));
    const child = await author.create(library());
    const user = await author.create(
      library({ relatedArtifact: [...needing(old.url).relatedArtifact, ...owned(child.url)] }),
    );
    const id = await open(user);
    await step(author, id, 'members', { members: [canonicalOf(next)] });
    expect((await statusOf(author, id)).members.map(({ change }) => change)).toEqual([
      'changed',
      'added',
      'added',
    ]);

    expect(
      (await author.post('/api/change-sets', { title: 'Other', members: [canonicalOf(child)] }))
        .status,
    ).toBe(409);
    for (const operation of ['approve', 'release'])
      expect(diagnosticsOf(await server.admin.operate(next, operation))).toContain(
        `member of change set ${id}`,
      );
    expect(
      (await server.admin.put(`Library/${next.id}`, { ...next, status: 'active' })).status,
    ).toBe(422);
    const imported = await server.admin.post('$import', { ...next, status: 'active' });
    expect(valuesIn(imported.body, 'refused')).toHaveLength(1);

    await approveAndRelease(server, id);
    expect(await lockedBy(author, user.url)).toEqual(
      [`${old.url}|2.0.0`, canonicalOf(child)].sort(),
    );
    const review = (await author.get(`Library/${user.id}/$review-status`)).body;
    expect([valuesIn(review, 'changeSet'), valuesIn(review, 'approval')]).toMatchObject([
      [String(id)],
      [{ user: 'admin' }],
    ]);
    expect((await step(author, id, 'members', { members: [canonicalOf(next)] })).status).toBe(409);
  });

  test('one unmet gate holds every member back', async () => {
    const drafts = [
      await author.create(library()),
      await author.create(library(needing('http://example.org/Library/Gone'))),
    ];
    const id = await open(...drafts);
    await step(reviewer, id, 'approve');
    const refusal = await step(server.admin, id, 'release');
    expect([refusal.status, diagnosticsOf(refusal)]).toEqual([
      422,
      expect.stringContaining('Library/Gone is missing'),
    ]);
    for (const draft of drafts) expect((await author.resolve(draft.url)).body.status).toBe('draft');
  });

  test('an approval covers the members and the externals, and is not for their authors to give', async () => {
    const [draft, other] = [
      await author.create(library(needing('http://elsewhere.example/Library/A'))),
      await reviewer.create(library()),
    ];
    const id = await open(draft);
    const patch = (body) => author.request('PATCH', `/api/change-sets/${id}`, body);
    const member = new URLSearchParams({ member: other.url });
    for (const [change, state] of [
      [() => patch({ title: 'Renamed' }), 'approved'],
      [() => patch({ externals: ['http://elsewhere.example/'] }), 'editing'],
      [() => author.put(`Library/${draft.id}`, { ...draft, title: 'Edited' }), 'editing'],
      [() => step(author, id, 'members', { members: [other.url] }), 'editing'],
      [() => author.delete(`/api/change-sets/${id}/members?${member}`), 'editing'],
    ]) {
      await step(server.admin, id, 'approve');
      expect((await change()).status).toBe(200);
      const status = await statusOf(author, id);
      expect(status.state).toBe(state);
      expect((await step(reviewer, id, 'approve')).status).toBe(
        status.members.length === 2 ? 403 : 200,
      );
    }
    expect((await statusOf(author, id)).externalReferences).toEqual([
      'http://elsewhere.example/Library/A',
    ]);
    expect((await step(server.admin, id, 'release')).status).toBe(200);
  });

  test('threads and requests for changes hold it back, on itself and on a member', async () => {
    const draft = await author.create(library());
    const id = await open(draft);
    await step(reviewer, id, 'comments', { text: 'A remark.' });
    const thread = (await step(reviewer, id, 'comments', { type: 'review', text: 'Why?' })).body;
    await step(author, id, 'comments', { replyTo: thread.id, text: 'Because.' });
    const [onMember] = valuesIn(
      (await reviewer.operate(draft, 'comment', { type: 'review', text: 'And this?' })).body,
      'id',
    );
    await reviewer.operate(draft, 'request-changes', { text: 'Not yet.' });
    await step(author, id, 'submit');
    expect(await rulesOf(id)).toEqual([
      'approvals',
      'changes-requested',
      'open-thread',
      'open-thread',
    ]);

    expect((await step(author, id, `comments/${thread.id}/resolve`)).status).toBe(403);
    await step(reviewer, id, `comments/${thread.id}/resolve`);
    expect((await author.get(`/api/change-sets/${id}/comments`)).body.at(-1)).toMatchObject({
      id: onMember,
      member: canonicalOf(draft),
    });
    await step(reviewer, id, `comments/${onMember}/resolve`);
    await step(reviewer, id, 'approve');
    expect((await step(server.admin, id, 'release')).body.warnings).toEqual([]);
    expect((await author.resolve(draft.url)).body.extension).toBeUndefined();
    const { changeSet } = await author.data(
      `{ changeSet(id: ${id}) { comments { text replies { text } } } }`,
    );
    expect(changeSet.comments).toEqual([
      { text: 'A remark.', replies: [] },
      { text: 'Why?', replies: [{ text: 'Because.' }] },
    ]);
  });

  test('equal flaws are one problem, which a reviewer may waive for one member or for all', async () => {
    const drafts = [];
    for (let count = 0; count < 6; count++)
      drafts.push(await author.create(library({ description: undefined })));
    const id = await open(...drafts);
    const flawOf = async () =>
      (await statusOf(author, id)).gates.find(({ name }) => name === 'validity').problems;
    expect(await flawOf()).toMatchObject([{ rule: 'cardinality', count: 6, waivable: true }]);

    const waive = (body) => step(reviewer, id, 'waivers', { reason: 'Accepted.', ...body });
    expect(diagnosticsOf(await waive({ rule: 'cardinalty' }))).toContain(
      'These can be waived: cardinality.',
    );
    for (const rule of ['approvals', 'open-thread', 'missing-dependency', 'cql-syntax'])
      expect(diagnosticsOf(await waive({ rule }))).toContain('cannot be waived');
    const [first] = (await waive({ rule: 'cardinality', member: drafts[0].url })).body.waivers;
    expect(await flawOf()).toMatchObject([{ count: 5 }]);
    await reviewer.delete(`/api/change-sets/${id}/waivers/${first.id}`);
    expect(await flawOf()).toMatchObject([{ count: 6 }]);

    await waive({ rule: 'cardinality' });
    await approveAndRelease(server, id);
    const kept = { rule: 'cardinality', reason: 'Accepted.', user: 'reviewer' };
    expect((await statusOf(author, id)).waivers).toMatchObject([kept]);
    expect(
      valuesIn((await author.get(`Library/${drafts[3].id}/$review-status`)).body, 'waiver'),
    ).toMatchObject([kept]);
    const { entries } = (await server.admin.get('/api/audit', { id, action: 'waive' })).body;
    expect(entries[0]).toMatchObject({
      type: 'ChangeSet',
      detail: 'cardinality for all members: Accepted.',
    });
  });

  test('$draft brings along what follows, and the next push has the guide follow too', async () => {
    const { name, base, files } = inventedGuide();
    await approveAndRelease(server, (await push(author, files)).changeSet);
    const shared = (await author.resolve(`${base}/Library/Shared`)).body;
    const { headers } = await author.operate(shared, 'draft', {
      version: '1.1.0',
      dependents: true,
    });
    const id = headers['canonry-change-set'];
    expect(changesIn(await statusOf(author, id))).toEqual([
      'changed Library/Shared|1.1.0',
      'follows Library/Rule|1.1.0',
      'follows Measure/Age|1.1.0',
    ]);
    const cql = (await cqlOf(author, `${base}/Library/Shared|1.1.0`)).replace('65', '60');
    await author.operate((await author.resolve(`${base}/Library/Shared|1.1.0`)).body, 'compile', {
      cql,
      store: true,
    });
    await approveAndRelease(server, id);
    expect(await lockedBy(author, `${base}/Measure/Age`)).toEqual([
      `${base}/Library/Rule|1.1.0`,
      `${base}/Library/Shared|1.1.0`,
    ]);

    const report = await push(author, edited(files, 'input/cql/Shared.cql', '65', '60'), {
      version: '1.1.0',
    });
    expect(changesIn(report)).toEqual([`follows ImplementationGuide/${name}|1.1.0`]);
  });

  test('a follower that is edited here counts as changed', async () => {
    const needed = await server.admin.create(library({ status: 'active' }));
    const user = await server.admin.create(library({ status: 'active', ...needing(needed.url) }));
    const id = (await author.operate(needed, 'draft', { version: '2.0.0', dependents: true }))
      .headers['canonry-change-set'];
    const follower = (await author.resolve(`${user.url}|2.0.0`)).body;
    await author.put(`Library/${follower.id}`, { ...follower, purpose: 'Slipped in.' });
    expect((await statusOf(author, id)).members.map(({ change }) => change)).toEqual([
      'changed',
      'changed',
    ]);
  });

  test('closing frees its drafts or deletes them, and nobody sees it who sees no drafts', async () => {
    const draft = await author.create(library());
    const id = await open(draft);
    const nobody = new Client(server.address);
    expect((await nobody.get(`/api/change-sets/${id}`)).status).toBe(401);
    expect((await author.delete(`/api/change-sets/${id}`)).body.state).toBe('closed');
    await author.delete(`/api/change-sets/${await open(draft)}?deleteDrafts=true`);
    expect((await author.resolve(draft.url)).status).toBe(404);

    const second = await author.create(library());
    await approveAndRelease(server, await open(second));
    const { resolve } = await nobody.data(
      `{ resolve(canonical: "${second.url}") { changeSet { id } } }`,
    );
    expect(resolve).toEqual({ changeSet: null });
  });

  test('all of it is in GraphQL, and each step is an event', async () => {
    const receiver = await startLoopback(() => [204, {}]);
    const webhook = (await server.admin.post('/api/webhooks', { url: receiver.address })).body;
    const draft = await author.create(library({ description: undefined }));
    const { id } = (await author.data(`mutation { it: openChangeSet(title: "By GraphQL") { id } }`))
      .it;
    const act = async (client, name, more = '') =>
      (await client.data(`mutation { it: ${name}(id: ${id} ${more}) { id } }`)).it;
    await act(author, 'addToChangeSet', `members: ["${draft.url}"]`);
    await act(author, 'submitChangeSet');
    await act(reviewer, 'commentOnChangeSet', 'text: "Hm."');
    await act(reviewer, 'requestChangesToChangeSet', 'text: "No."');
    await act(reviewer, 'waive', 'rule: "cardinality", reason: "Fine."');
    await act(reviewer, 'approveChangeSet');
    const { changeSets } = await author.data(
      '{ changeSets(status: "open", first: 1) { title review { state gates { met waived { count } } } members { change artifact { id } difference { breaking } } } }',
    );
    expect(changeSets).toMatchObject([
      {
        title: 'By GraphQL',
        review: {
          state: 'approved',
          gates: [
            { met: true },
            { met: true },
            { met: true, waived: [{ count: 1 }] },
            { met: true },
            { met: true },
          ],
        },
        members: [{ change: 'added', artifact: { id: draft.id } }],
      },
    ]);
    await act(server.admin, 'releaseChangeSet');

    await until(() => receiver.requests.length === 9);
    await server.admin.delete(`/api/webhooks/${webhook.id}`);
    receiver.stop();
    const events = receiver.requests
      .map(({ body }) => JSON.parse(body))
      .sort((a, b) => a.sequence - b.sequence);
    const own = [
      'opened',
      'updated',
      'submitted',
      'commented',
      'changes-requested',
      'waived',
      'approved',
    ];
    expect(events.map(({ event }) => event)).toEqual([
      ...own.map((it) => `change-set-${it}`),
      'released',
      'change-set-released',
    ]);
    expect(events.at(-1)).toMatchObject({
      changeSet: Number(id),
      user: 'admin',
      artifact: { type: 'ChangeSet', id },
    });
  });

  test.each([
    ['POST', '', { title: ' ' }, 400, 'A title is one line'],
    ['POST', '', { title: 'A', externals: ['http:'] }, 400, 'not the start of a url'],
    ['POST', '', { title: 'A', members: ['http://example.org/none'] }, 404, 'has the url'],
    ['GET', '/99999', undefined, 404, 'no change set with the id'],
    ['GET', '?status=soon', undefined, 400, 'status takes'],
    ['POST', '/push', {}, 415, 'multipart/form-data'],
  ])('%s %s with %j is refused', async (method, path, body, status, words) => {
    const answer = await author.request(method, `/api/change-sets${path}`, body);
    expect([answer.status, diagnosticsOf(answer)]).toEqual([
      status,
      expect.stringContaining(words),
    ]);
  });
});
