import { Client } from '../../support/client.js';
import { createCluster, describeWithCluster } from '../../support/cluster.js';
import { canonry } from '../../support/command.js';
import { queryPostgres } from '../../support/databases.js';
import { until } from '../../support/loopback.js';
import { diagnosticsOf, library } from '../../support/resources.js';
import { TestServer } from '../../support/server.js';

describeWithCluster('when PostgreSQL goes away', () => {
  let cluster, one, other;
  beforeAll(async () => {
    cluster = await createCluster();
    await cluster.start();
    const start = () => new TestServer({ flags: ['--database', cluster.url] }).start();
    [one, other] = await Promise.all([start(), start()]);
  });
  afterAll(async () => {
    await Promise.all([one?.halt('SIGKILL'), other?.halt('SIGKILL')]);
    await cluster.stop('immediate');
  });

  const untilHealth = (server, status) =>
    until(async () => (await server.anonymous.get('/health')).status === status);

  test.each(['fast', 'immediate'])(
    'in a %s shutdown, servers answer 503, lose no acknowledged write, and recover',
    async (mode) => {
      const { url } = await one.admin.create(library({ status: 'active' }));
      await other.anonymous.resolve(url);
      const acknowledged = [];
      async function writeUntilRefused({ admin }) {
        for (;;) {
          const { status, body } = await admin.post('Library', library());
          if (status !== 201) return status;
          acknowledged.push(body.id);
        }
      }
      const writers = Promise.all([one, one, other, other].map(writeUntilRefused));
      await until(() => acknowledged.length >= 5);
      await cluster.stop(mode);
      expect(await writers).toEqual([503, 503, 503, 503]);

      await untilHealth(other, 503);
      const cached = await other.anonymous.resolve(url);
      expect([cached.status, cached.headers['retry-after'], diagnosticsOf(cached)]).toEqual([
        503,
        '1',
        expect.stringContaining('database cannot be reached'),
      ]);
      const { errors } = await other.anonymous.graphql(`{ resolve(canonical: "${url}") { id } }`);
      expect(errors[0].extensions).toMatchObject({ code: 'UNAVAILABLE', status: 503 });
      for (const path of ['Library', '/api/tokens', '/api/audit', '/packages'])
        expect([path, (await other.admin.get(path)).status]).toEqual([path, 503]);
      expect((await other.anonymous.get('/metrics')).text).toContain('canonry_database_up 0');

      await cluster.start();
      await Promise.all([untilHealth(one, 200), untilHealth(other, 200)]);
      const found = await other.admin.get('Library', {
        _id: acknowledged.join(),
        _summary: 'count',
      });
      expect(found.body.total).toBe(acknowledged.length);
      expect((await other.anonymous.resolve(url)).body.version).toBe('1.0.0');
      await one.admin.create(library({ url, version: '2.0.0', status: 'active' }));
      await until(async () => (await other.anonymous.resolve(url)).body.version === '2.0.0', 1000);
    },
  );

  test('a server that missed a write meanwhile does not serve what it had cached', async () => {
    const { url } = await one.admin.create(library({ status: 'active' }));
    const { id, token } = (await one.admin.post('/api/tokens', { user: 'a', role: 'reader' })).body;
    const reader = new Client(other.address, token);
    expect((await reader.resolve(url)).body.version).toBe('1.0.0');

    // Paused, it cannot listen again before the writes are over.
    other.run.child.kill('SIGSTOP');
    await cluster.stop('fast');
    await untilHealth(one, 503);
    await cluster.start();
    await untilHealth(one, 200);
    await one.admin.create(library({ url, version: '2.0.0', status: 'active' }));
    await one.admin.delete(`/api/tokens/${id}`);
    other.run.child.kill('SIGCONT');
    const listeners = "SELECT 1 FROM pg_stat_activity WHERE application_name = 'canonry listener'";
    await until(async () => (await queryPostgres(cluster.url, listeners)).length === 2);
    await untilHealth(other, 200);
    expect((await other.anonymous.resolve(url)).body.version).toBe('2.0.0');
    expect((await reader.resolve(url)).status).toBe(401);
    expect(await canonry(['verify', '--database', cluster.url])).toMatchObject({ code: 0 });
  });
});
