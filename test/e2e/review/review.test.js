import { describeOnBothDatabases } from '../../support/databases.js';
import { contentOf, diagnosticsOf, library, valuesIn } from '../../support/resources.js';
import { useServer, withServer } from '../../support/server.js';

const COMMENT = 'http://hl7.org/fhir/StructureDefinition/cqf-artifactComment';
const partOf = (extension, name) =>
  Object.values(extension.extension.find(({ url }) => url === name))[1];
const rulesIn = ({ body }) => body.issue.map(({ details }) => details.coding[0].code);

describeOnBothDatabases('review', (database) => {
  const server = useServer({ database });
  let author, reviewer, admin;
  beforeAll(async () => {
    [author, reviewer, admin] = [
      await server.user('author'),
      await server.user('reviewer'),
      server.admin,
    ];
  });

  const stateOf = async (artifact) =>
    valuesIn((await author.get(`Library/${artifact.id}/$review-status`)).body, 'state')[0];
  const commentsOf = async (artifact) =>
    valuesIn((await author.get(`Library/${artifact.id}/$comments`)).body, 'comment');
  const comment = async (client, artifact, input) =>
    valuesIn((await client.operate(artifact, 'comment', input)).body, 'id')[0];
  async function approved(fields) {
    const draft = await author.create(library(fields));
    await reviewer.operate(draft, 'approve');
    return draft;
  }

  test('over REST: draft, comment, refusal, resolve, approve, release, and then no edit', async () => {
    const first = await admin.create(library({ status: 'active' }));
    const draft = (await author.operate(first, 'draft', { version: '1.1.0-draft' })).body.entry[0]
      .resource;
    expect([draft.status, await stateOf(draft)]).toEqual(['draft', 'editing']);
    await author.operate(draft, 'submit-review');
    const id = await comment(reviewer, draft, { type: 'review', text: 'Why?' });
    const refused = await admin.operate(draft, 'release');
    expect([refused.status, rulesIn(refused), await stateOf(draft)]).toEqual([
      422,
      ['gate-approvals', 'gate-threads'],
      'in-review',
    ]);
    expect((await author.resolve(first.url)).body.version).toBe('1.0.0');

    await reviewer.operate(draft, 'resolve-comment', { id });
    await reviewer.operate(draft, 'approve');
    expect(await stateOf(draft)).toBe('approved');
    const { body } = await admin.operate(draft, 'release');
    const released = body.entry[0].resource;
    expect([body.type, released.status, released.version]).toEqual([
      'transaction-response',
      'active',
      '1.1.0',
    ]);
    expect((await author.resolve(first.url)).body).toEqual(released);
    const edit = await author.put(`Library/${draft.id}`, { ...released, title: 'Changed' });
    expect([edit.status, diagnosticsOf(edit)]).toEqual([409, expect.stringContaining('$draft')]);

    const { entries } = (await admin.get('/api/audit', { url: first.url })).body;
    expect(entries.map(({ user, action }) => `${user} ${action}`).reverse()).toEqual([
      'admin published-elsewhere',
      'author draft',
      'author submit-review',
      'reviewer comment',
      'reviewer resolve-comment',
      'reviewer approve',
      'admin release',
    ]);
    expect(entries[0].digest).toMatch(/^[0-9a-f]{64}$/);
  });

  test('over GraphQL: the same', async () => {
    const resource = library({ version: '2.0.0-draft' });
    const { id } = (
      await author.data(
        'mutation($resource: JSON!) { createArtifact(resource: $resource) { id } }',
        { resource },
      )
    ).createArtifact;
    const on = `type: "Library", id: "${id}"`;
    await author.data(`mutation { submitReview(${on}) { id } }`);
    expect(
      (await reviewer.data('{ reviewQueue(first: 100) { nodes { id } } }')).reviewQueue.nodes,
    ).toContainEqual({ id });
    const thread = (
      await reviewer.data(`mutation { comment(${on}, commentType: "review", text: "Why?") { id } }`)
    ).comment.id;
    await author.data(`mutation { comment(${on}, text: "Because.", replyTo: "${thread}") { id } }`);
    const release = `mutation { release(${on}) { status version review { state approvals { user } } } }`;
    expect((await admin.graphql(release)).errors[0].extensions).toMatchObject({
      code: 'INVALID',
      findings: [{ rule: 'gate-approvals' }, { rule: 'gate-threads' }],
    });

    const resolved = await reviewer.data(
      `mutation { resolveComment(${on}, commentId: "${thread}") { resolved replies { user text } } }`,
    );
    expect(resolved.resolveComment).toEqual({
      resolved: true,
      replies: [{ user: 'author', text: 'Because.' }],
    });
    await reviewer.data(`mutation { approve(${on}) { id } }`);
    expect((await reviewer.graphql(release)).errors[0].extensions.code).toBe('FORBIDDEN');
    expect((await admin.data(release)).release).toEqual({
      status: 'active',
      version: '2.0.0',
      review: { state: 'released', approvals: [{ user: 'reviewer' }] },
    });
    expect(
      (await author.data(`{ resolve(canonical: "${resource.url}") { id status } }`)).resolve,
    ).toEqual({ id, status: 'active' });
    expect(
      (await reviewer.data('{ reviewQueue(first: 100) { nodes { id } } }')).reviewQueue.nodes,
    ).not.toContainEqual({ id });
    const edit = await author.graphql(
      `mutation($resource: JSON!) { updateArtifact(${on}, resource: $resource) { id } }`,
      { resource },
    );
    expect(edit.errors[0].extensions).toMatchObject({ code: 'CONFLICT', status: 409 });

    const next = await admin.data(
      `mutation { draft(${on}, version: "3") { version status } retire(${on}, text: "Old.") { status } }`,
    );
    expect(next).toEqual({
      draft: { version: '3', status: 'draft' },
      retire: { status: 'retired' },
    });
  });

  test('an edit after approval voids it, even if the content is then put back', async () => {
    const draft = await approved();
    await author.put(`Library/${draft.id}`, { ...draft, title: 'Changed' });
    await author.put(`Library/${draft.id}`, draft);
    expect(rulesIn(await admin.operate(draft, 'release'))).toEqual(['gate-approvals']);
  });

  test('the last editor may not approve, and an approval honours If-Match', async () => {
    const draft = await author.create(library());
    await reviewer.put(`Library/${draft.id}`, { ...draft, title: 'Mine now' });
    expect((await reviewer.operate(draft, 'approve')).status).toBe(403);
    expect((await admin.operate(draft, 'approve', {}, { 'if-match': 'W/"1"' })).status).toBe(412);
    expect((await admin.operate(draft, 'approve', {}, { 'if-match': 'W/"2"' })).status).toBe(200);
  });

  test('a draft is read with its comments, and putting it back neither doubles them nor voids its approval', async () => {
    const draft = await approved();
    await comment(reviewer, draft, {
      type: 'guidance',
      text: 'Use *care*.',
      target: ['#Library.description', '#Library.title'],
    });
    const { body } = await author.get(`Library/${draft.id}`, {}, { 'if-none-match': 'W/"1"' });
    expect(
      body.extension.map((extension) => [
        extension.url,
        ...['type', 'text', 'user'].map((name) => partOf(extension, name)),
      ]),
    ).toEqual([[COMMENT, 'guidance', 'Use *care*.', 'reviewer']]);
    expect(
      (await author.post('Library/$validate', body)).body.issue.filter(
        ({ severity }) => severity !== 'information',
      ),
    ).toEqual([]);
    expect((await author.get(`Library/${draft.id}`, { _comments: false })).body).toEqual(draft);

    expect((await author.put(`Library/${draft.id}`, body)).headers.etag).toBe('W/"1"');
    expect([(await commentsOf(draft)).length, await stateOf(draft)]).toEqual([1, 'approved']);
  });

  test('a release writes documentation and guidance into the resource, and leaves review threads out', async () => {
    const draft = await author.create(library());
    await comment(author, draft, { type: 'documentation', text: 'Kept.' });
    await reviewer.operate(draft, 'approve');
    await author.operate(draft, 'resolve-comment', {
      id: await comment(author, draft, { type: 'review', text: 'Left out.' }),
    });
    const released = (await admin.operate(draft, 'release')).body.entry[0].resource;
    expect(released.extension.map((extension) => partOf(extension, 'text'))).toEqual(['Kept.']);

    await comment(author, draft, { type: 'guidance', text: 'Later.' });
    expect((await author.get(`Library/${draft.id}`)).body).toEqual(released);
    expect((await commentsOf(draft)).map(({ text }) => text)).toEqual([
      'Kept.',
      'Left out.',
      'Later.',
    ]);
    const withComments = (await author.get(`Library/${draft.id}`, { _comments: true })).body;
    expect((await author.put(`Library/${draft.id}`, withComments)).body).toEqual(released);
  });

  test('a comment that arrives inside a resource stays there, and its user is only claimed', async () => {
    const inline = {
      url: COMMENT,
      extension: [
        { url: 'type', valueCode: 'guidance' },
        { url: 'text', valueMarkdown: 'Hello.' },
        { url: 'user', valueString: 'admin' },
      ],
    };
    const draft = await author.create(library({ extension: [inline] }));
    expect((await author.get(`Library/${draft.id}`)).body.extension).toEqual([inline]);
    expect(await commentsOf(draft)).toMatchObject([
      { text: 'Hello.', user: 'admin', claimed: true },
    ]);
  });

  test('a thread is resolved by its writer or a reviewer, and not by another author', async () => {
    const draft = await author.create(library());
    const id = await comment(reviewer, draft, { type: 'review', text: 'Mine.' });
    expect((await author.operate(draft, 'resolve-comment', { id })).status).toBe(403);
    await admin.operate(draft, 'resolve-comment', { id });
    await reviewer.operate(draft, 'resolve-comment', { id, reopen: true });
    expect(await commentsOf(draft)).toMatchObject([{ id, resolved: false }]);
  });

  test.each([
    [{ text: 'No type.' }, 400],
    [{ type: 'praise', text: 'x' }, 400],
    [{ type: 'review', text: ' ' }, 400],
    [{ type: 'review', text: 'a\0b' }, 400],
    [{ type: 'review', text: 'x', user: 'admin' }, 400],
    [{ type: 'review', text: 'x', replyTo: 'none' }, 404],
    [{ type: 'review', text: 'x'.repeat(64 * 1024 + 1) }, 413],
  ])('bad comment %# gets its 4xx, and is not stored', async (input, status) => {
    const draft = await author.create(library());
    expect([
      (await author.operate(draft, 'comment', input)).status,
      await commentsOf(draft),
    ]).toEqual([status, []]);
  });

  test('a release needs a url and a version, which must be free', async () => {
    expect(
      diagnosticsOf(
        await admin.operate(await approved({ url: undefined, version: undefined }), 'release'),
      ),
    ).toMatch(/no url and no version/);
    const { url } = await admin.create(library({ status: 'active' }));
    const clash = await approved({ url, version: '1.0.0-draft' });
    expect([(await admin.operate(clash, 'release')).status, await stateOf(clash)]).toEqual([
      409,
      'approved',
    ]);
    const byCanonical = await admin.post(
      `Library/$release?canonical=${url}|1.0.0-draft&version=1.0.1`,
    );
    expect(byCanonical.body.entry[0].resource.version).toBe('1.0.1');
  });

  test('turning a draft active by PUT or PATCH passes the same gates, for exactly the approved content', async () => {
    const unapproved = await author.create(library());
    expect(
      (await admin.put(`Library/${unapproved.id}`, { ...unapproved, status: 'active' })).status,
    ).toBe(422);
    expect(
      (
        await admin.request('PATCH', `Library/${unapproved.id}`, [
          { op: 'replace', path: '/status', value: 'active' },
        ])
      ).status,
    ).toBe(422);
    expect(
      (await admin.put(`Library/${unapproved.id}`, { ...unapproved, status: 'retired' })).status,
    ).toBe(422);
    const draft = await approved();
    expect((await author.put(`Library/${draft.id}`, { ...draft, status: 'active' })).status).toBe(
      403,
    );
    expect(
      (await admin.put(`Library/${draft.id}`, { ...draft, status: 'active', title: 'Slipped in' }))
        .status,
    ).toBe(422);
    expect(
      (await admin.put(`Library/${draft.id}`, { ...draft, status: 'active' })).body.status,
    ).toBe('active');
  });

  test('an active artifact is retired and then deleted, never the other way, and its version stays taken', async () => {
    const sent = library({ status: 'active', date: '2020' });
    expect((await author.post('Library', sent)).status).toBe(403);
    const active = await admin.create(sent);
    const path = `Library/${active.id}`;
    expect((await admin.put(path, active)).headers.etag).toBe('W/"1"');
    expect((await admin.put(path, { ...active, status: 'draft' })).status).toBe(409);
    expect((await admin.delete(path)).status).toBe(409);
    expect((await author.operate(active, 'draft', { version: '1.0.0' })).status).toBe(409);

    const retired = (await admin.operate(active, 'retire', { text: 'Outdated.' })).body.entry[0]
      .resource;
    expect(contentOf(retired)).toEqual({
      ...sent,
      status: 'retired',
      date: expect.stringMatching(/^\d{4}-\d\d-\d\dT/),
    });
    expect((await admin.operate(retired, 'release')).status).toBe(422);
    expect([(await author.delete(path)).status, (await admin.delete(path)).status]).toEqual([
      403, 204,
    ]);
    expect((await admin.resolve(`${sent.url}|1.0.0`)).status).toBe(410);
    expect([
      (await admin.post('Library', sent)).status,
      (await admin.put(path, active)).status,
    ]).toEqual([409, 409]);
  });

  test("a draft of another url under a deleted draft's id inherits nothing of its review", async () => {
    const draft = await approved();
    await comment(reviewer, draft, { type: 'review', text: 'Old.' });
    await author.delete(`Library/${draft.id}`);
    await author.put(`Library/${draft.id}`, library());
    expect([await stateOf(draft), await commentsOf(draft)]).toEqual(['editing', []]);
  });
});

test('--approvals counts different reviewers, not tokens or repeats', () =>
  withServer({ flags: ['--approvals', '2'] }, async (server) => {
    const draft = await server.admin.create(library());
    for (const user of ['first', 'first'])
      await (await server.user('reviewer', user)).operate(draft, 'approve');
    expect(diagnosticsOf(await server.admin.operate(draft, 'release'))).toContain(
      '1 approval of the 2 needed',
    );
    await (await server.user('reviewer', 'second')).operate(draft, 'approve');
    expect((await server.admin.operate(draft, 'release')).status).toBe(200);
  }));
