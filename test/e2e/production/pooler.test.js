import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Client } from '../../support/client.js';
import { canonry, folderWith } from '../../support/command.js';
import { createPostgresDatabase, queryPostgres } from '../../support/databases.js';
import { needing, packedCanonicals } from '../../support/graph.js';
import { until } from '../../support/loopback.js';
import { describeWithPooler, startPooler } from '../../support/pooler.js';
import { library, valuesIn } from '../../support/resources.js';
import { ADMIN_TOKEN, TestServer } from '../../support/server.js';
import { newSigningKey } from '../../support/signatures.js';

const WARNING = {
  level: 40,
  msg: expect.stringMatching(/caches nothing.*pooler in transaction mode.*session mode/),
};
const RECOVERY = { level: 40, msg: expect.stringContaining('uses its caches') };

const logOf = ({ run }) => run.stderr().split('\n').slice(0, -1).map(JSON.parse);
const untilLogged = (server, lines) => until(() => logOf(server).length >= lines, 20_000);

/** Two servers behind one PgBouncer, for the tests of the enclosing `describe`. */
function usePooled(settings, flags = []) {
  const pooled = {};
  beforeAll(async () => {
    pooled.postgres = await createPostgresDatabase();
    pooled.pooler = await startPooler(pooled.postgres.url, settings);
    const env = { CANONRY_ADMIN_TOKEN: ADMIN_TOKEN, CANONRY_SIGNING_KEY: newSigningKey() };
    const options = { flags: ['--database', pooled.pooler.url, ...flags], env };
    pooled.both = [pooled.one, pooled.other] = [new TestServer(options), new TestServer(options)];
    await Promise.all(pooled.both.map((server) => server.start()));
  });
  afterAll(async () => {
    await Promise.all(pooled.both?.map((server) => server.stop()) ?? []);
    await pooled.pooler?.stop();
    await pooled.postgres?.drop();
  });
  return pooled;
}

/** Has `other` cache what it can, then changes it on `one`. Gives the way to ask `other` again. */
async function outdate({ one, other }) {
  const { url } = await one.admin.create(library({ status: 'active' }));
  const user = await one.admin.create(needing([url]));
  const { id, token } = (await one.admin.post('/api/tokens', { user: 'a', role: 'reader' })).body;
  const answers = async () =>
    [
      (await new Client(other.address, token).resolve(url)).status,
      (await other.anonymous.resolve(url)).body.version,
      (await other.anonymous.data(`{ resolve(canonical: "${url}") { version } }`)).resolve.version,
      (await packedCanonicals(other.anonymous, user))[1].split('|')[1],
    ].join();
  // The second time, they may come by the fast path.
  expect([await answers(), await answers()]).toEqual(Array(2).fill('200,1.0.0,1.0.0,1.0.0'));
  await one.admin.create(library({ url, version: '2.0.0', status: 'active' }));
  await one.admin.delete(`/api/tokens/${id}`);
  return answers;
}
const CURRENT = '401,2.0.0,2.0.0,2.0.0';

/** Whether a token outlives its row, which is deleted with no notification. */
async function isCaching({ other, postgres }) {
  const { id, token } = (await other.admin.post('/api/tokens', { user: 'a', role: 'reader' })).body;
  const reader = new Client(other.address, token);
  await reader.get('Library');
  await queryPostgres(postgres.url, 'DELETE FROM token WHERE id = $1', [id]);
  return (await reader.get('Library')).status === 200;
}

async function healthOf({ anonymous }) {
  const { status, body } = await anonymous.get('/health');
  const [, up] = /^canonry_database_up (\d)/m.exec((await anonymous.get('/metrics')).text);
  return [status, body.status, up];
}

describe.each([
  ['its usual pool', {}],
  // The listener, the probe and every write then share the one session that listens.
  ['one server connection', { default_pool_size: 1 }],
])('with %s', (_, settings) =>
  describeWithPooler('behind a pooler in transaction mode', () => {
    const pooled = usePooled({ pool_mode: 'transaction', ...settings });

    test('no answer is outdated, from the start on', async () => {
      for (const end = performance.now() + 5000; performance.now() < end;)
        expect(await (await outdate(pooled))()).toBe(CURRENT);
    });

    test('each server says why once, and is healthy', async () => {
      await Promise.all(pooled.both.map((server) => untilLogged(server, 1)));
      await pause(2500);
      for (const server of pooled.both) {
        expect(logOf(server)).toMatchObject([WARNING]);
        expect(await healthOf(server)).toEqual([200, 'ok', '1']);
      }
    });
  }),
);

describeWithPooler('through a pooler in transaction mode', () => {
  const pooled = usePooled({ pool_mode: 'transaction' });

  test('an import on its own thread shows on both servers, and can be restored', async () => {
    const libraries = Array.from({ length: 150 }, () =>
      library({ description: 'Padding. '.repeat(150).trim() }),
    );
    const statuses = () =>
      Promise.all(
        pooled.both.map(async ({ admin }) => (await admin.resolve(libraries[0].url)).status),
      );
    expect(await statuses()).toEqual([404, 404]);
    const { body } = await pooled.one.admin.post(
      '$import',
      libraries.map((resource) => JSON.stringify(resource)).join('\n'),
      { 'content-type': 'application/fhir+ndjson' },
    );
    expect([valuesIn(body, 'created'), await statuses()]).toEqual([[150], [200, 200]]);

    const file = join(folderWith(), 'canonry.backup');
    await canonry(['backup', '--out', file, '--database', pooled.pooler.url]);
    const empty = await createPostgresDatabase();
    try {
      const { pathname } = new URL(empty.url);
      const target = ['--database', Object.assign(new URL(pooled.pooler.url), { pathname }).href];
      expect(await canonry(['restore', file, ...target])).toMatchObject({ code: 0, stderr: '' });
      expect((await canonry(['verify', ...target])).stdout).toContain('150 revisions');
    } finally {
      await empty.drop();
    }
  });

  test('a database that is down still shows as down', async () => {
    await pooled.pooler.stop();
    await until(async () => (await pooled.one.anonymous.get('/health')).status === 503, 10_000);
    expect(await healthOf(pooled.one)).toEqual([503, undefined, '0']);
  });
});

describeWithPooler('behind a pooler in session mode', () => {
  const pooled = usePooled({ pool_mode: 'session', default_pool_size: 30 });

  test('servers cache from the start, hear each other, and log nothing', async () => {
    expect(await isCaching(pooled)).toBe(true);
    const answers = await outdate(pooled);
    await until(async () => (await answers()) === CURRENT, 1000);
    expect(pooled.both.map(logOf)).toEqual([[], []]);
  });

  test('they stop caching when its mode changes, and cache again when it changes back', async () => {
    await pooled.pooler.setMode('transaction');
    await untilLogged(pooled.other, 1);
    expect(await isCaching(pooled)).toBe(false);
    expect(await (await outdate(pooled))()).toBe(CURRENT);

    await pooled.pooler.setMode('session');
    await untilLogged(pooled.other, 2);
    expect(logOf(pooled.other)).toMatchObject([WARNING, RECOVERY]);
    expect(await isCaching(pooled)).toBe(true);
    const answers = await outdate(pooled);
    await until(async () => (await answers()) === CURRENT, 1000);
  });
});

describeWithPooler('probes', () => {
  const pooled = usePooled({ pool_mode: 'session' }, ['--log-level', 'trace']);

  test('empty no cache, and are not in the SQL log', async () => {
    const { url } = await pooled.other.admin.create(library({ status: 'active' }));
    await pooled.other.anonymous.resolve(url);
    const queries = await pooled.other.queriesOf(async () => {
      await pause(2500);
      await pooled.other.anonymous.resolve(url);
    });
    expect(queries).toBe(0);
  });

  test('go on when their connection is ended', async () => {
    const probers = `FROM pg_stat_activity
      WHERE datname = current_database() AND application_name = 'canonry prober'`;
    const select = (columns) => queryPostgres(pooled.postgres.url, `SELECT ${columns} ${probers}`);
    const ended = (await select('pid, pg_terminate_backend(pid)')).map(({ pid }) => pid);
    expect(ended).toHaveLength(2);
    await until(
      async () => (await select('pid')).filter(({ pid }) => !ended.includes(pid)).length === 2,
      10_000,
    );
    await until(() => isCaching(pooled), 10_000);
    expect(logOf(pooled.other).filter(({ level }) => level >= 40)).toEqual([]);
  });
});
