import { Client } from '../../support/client.js';
import { describeWithPostgres } from '../../support/databases.js';
import { needing, packedCanonicals } from '../../support/graph.js';
import { startLoopback, until } from '../../support/loopback.js';
import { library, valuesIn } from '../../support/resources.js';
import { TestServer } from '../../support/server.js';

const SAMPLE = 'http://example.org/hydration/Library/HydrationCheck';

describeWithPostgres('two servers on one PostgreSQL', () => {
  const one = new TestServer({ database: 'postgres', flags: ['--samples'] });
  const other = new TestServer({ sharing: one, flags: ['--samples'] });
  const both = [one, other];
  let author;
  beforeAll(async () => {
    await one.prepare();
    await Promise.all(both.map((server) => server.start()));
    author = await one.user('author');
  });
  afterAll(async () => {
    await other.stop();
    await one.stop();
    expect(both.map(({ run }) => run.stderr())).toEqual(['', '']);
  });

  /** Does it so many times at once, on the servers in turn. Gives the statuses, sorted. */
  async function race(count, act) {
    const acts = Array.from({ length: count }, (_, at) => act(both[at % 2].admin, at));
    return (await Promise.all(acts)).map(({ status }) => status).sort();
  }

  async function approvedDraft(fields) {
    const draft = await author.create(library(fields));
    await one.admin.operate(draft, 'approve');
    return draft;
  }

  test('started together on an empty database, both serve the samples, which one loaded', async () => {
    expect(both.filter(({ run }) => run.stdout().includes('Samples'))).toHaveLength(1);
    for (const { admin } of both) {
      const draft = (await admin.resolve(`${SAMPLE}|1.1.0-draft`)).body;
      expect(valuesIn((await admin.operate(draft, 'comments')).body, 'comment')).toHaveLength(2);
      expect((await admin.resolve(SAMPLE)).body.version).toBe('1.0.10');
    }
  });

  test('sharing a folder, both sign with one key, also after one has rotated it', async () => {
    const keyOn = async ({ admin }) => {
      const draft = await approvedDraft();
      await admin.operate(draft, 'release');
      return valuesIn((await admin.operate(draft, 'signature')).body, 'keyId')[0];
    };
    const [{ id }] = (await one.admin.get('/api/signing-keys')).body;
    expect([await keyOn(one), await keyOn(other)]).toEqual([id, id]);
    const { id: next } = (await other.admin.post('/api/signing-keys')).body;
    expect([await keyOn(one), await keyOn(other)]).toEqual([next, next]);
  });

  test('a url and version are taken once', async () => {
    const [plain, conditional] = [library(), library()];
    expect(await race(10, (admin) => admin.post('Library', plain))).toEqual([
      201,
      ...Array(9).fill(409),
    ]);
    const condition = { 'if-none-exist': `url=${conditional.url}` };
    expect(await race(10, (admin) => admin.post('Library', conditional, condition))).toEqual([
      ...Array(9).fill(200),
      201,
    ]);
  });

  test('of the edits to one revision, one is taken', async () => {
    const draft = await one.admin.create(library());
    const edit = (admin, at) =>
      admin.put(`Library/${draft.id}`, { ...draft, title: `Edit ${at}` }, { 'if-match': 'W/"1"' });
    expect(await race(6, edit)).toEqual([200, ...Array(5).fill(412)]);
  });

  test('a gate that one closes is closed on the other at once', async () => {
    const draft = await approvedDraft();
    await other.admin.operate(draft, 'review-status');
    await author.operate(draft, 'comment', { type: 'review', text: 'Wait.' });
    expect((await other.admin.operate(draft, 'release')).status).toBe(422);
  });

  test('an edit that races a release is never released unapproved', async () => {
    for (let round = 0; round < 8; round++) {
      const draft = await approvedDraft();
      const [edit, release] = await Promise.all([
        author.put(`Library/${draft.id}`, { ...draft, title: 'Unapproved' }),
        other.admin.operate(draft, 'release'),
      ]);
      const { status, title } = (await (edit.status === 200 ? one : other).admin.resolve(draft.url))
        .body;
      expect([
        [200, 422, 'draft', 'Unapproved'],
        [409, 200, 'active', draft.title],
      ]).toContainEqual([edit.status, release.status, status, title]);
    }
  });

  test('a release shows on the other at once, though it had cached the answers', async () => {
    const { url } = await one.admin.create(library({ status: 'active' }));
    const user = await one.admin.create(needing([url]));
    const draft = await approvedDraft({ url, version: '2.0.0' });
    const versions = async () =>
      [
        (await other.anonymous.resolve(url)).body.version,
        (await other.anonymous.data(`{ resolve(canonical: "${url}") { version } }`)).resolve
          .version,
        (await packedCanonicals(other.anonymous, user))[1].split('|')[1],
      ].join();
    expect(await versions()).toBe('1.0.0,1.0.0,1.0.0');
    expect((await one.admin.operate(draft, 'release')).status).toBe(200);
    expect(await versions()).toBe('2.0.0,2.0.0,2.0.0');
  });

  test('so does a write that changes more than one notice can name', async () => {
    const libraries = Array.from({ length: 150 }, () => library());
    const status = async () => (await other.anonymous.resolve(libraries[0].url)).status;
    expect(await status()).toBe(404);
    const entry = libraries.map((resource) => ({
      resource,
      request: { method: 'POST', url: 'Library' },
    }));
    await one.admin.post('', { resourceType: 'Bundle', type: 'transaction', entry });
    expect(await status()).toBe(200);
  });

  test('a revoked token stops working on the other at once', async () => {
    const { id, token } = (await one.admin.post('/api/tokens', { user: 'leaver', role: 'reader' }))
      .body;
    const status = async () => (await new Client(other.address, token).resolve(SAMPLE)).status;
    expect(await status()).toBe(200);
    await one.admin.delete(`/api/tokens/${id}`);
    expect(await status()).toBe(401);
  });

  test('each webhook is sent once, and their writes make one audit chain', async () => {
    const receiver = await startLoopback(() => [204]);
    try {
      const { id } = (await one.admin.post('/api/webhooks', { url: receiver.address })).body;
      const draft = await author.create(library());
      await race(30, (admin, at) =>
        admin.operate(draft, 'comment', { type: 'guidance', text: `Note ${at}.` }),
      );
      await until(async () =>
        (await other.admin.get(`/api/webhooks/${id}/deliveries`)).body.every(
          ({ deliveredAt }) => deliveredAt,
        ),
      );
      // A server finishes its deliveries before it ends, so no second one can still be on its way.
      await Promise.all(both.map((server) => server.halt()));
      const ids = receiver.requests.map(({ headers }) => headers['webhook-id']);
      expect([ids.length, new Set(ids).size]).toEqual([30, 30]);
      expect((await one.maintain('verify', '--json')).json).toMatchObject({ intact: true });
    } finally {
      receiver.stop();
    }
  });
});
