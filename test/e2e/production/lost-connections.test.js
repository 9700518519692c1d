import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import {
  createPostgresDatabase,
  describeWithPostgres,
  queryPostgres,
} from '../../support/databases.js';
import { until } from '../../support/loopback.js';
import { library } from '../../support/resources.js';
import { withServer } from '../../support/server.js';

const READY = Buffer.from('Z\0\0\0\x05I');
const FATAL = 'SFATAL\0C57P01\0Mterminating connection\0\0';
const TERMINATED = Buffer.from(`E\0\0\0${String.fromCharCode(FATAL.length + 4)}${FATAL}`);

const endPooledConnections = (url) =>
  queryPostgres(
    url,
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
     WHERE datname = current_database() AND application_name = 'canonry'`,
  );

/** While `isCutting`, it ends each new connection in the packet that says it is ready. */
async function startProxy(url) {
  const { hostname, port } = new URL(url);
  const proxy = createServer((client) => {
    const { isCutting } = proxy;
    const database = connect(port || 5432, hostname);
    for (const socket of [client, database]) socket.on('error', () => undefined);
    client.pipe(database);
    database.on('close', () => client.end());
    database.on('data', (bytes) =>
      isCutting && bytes.includes(READY)
        ? client.end(Buffer.concat([bytes, TERMINATED]))
        : client.write(bytes),
    );
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  proxy.url = Object.assign(new URL(url), { host: `127.0.0.1:${proxy.address().port}` }).href;
  return proxy;
}

describeWithPostgres('when PostgreSQL ends a connection', () => {
  test('at any point of a write, the answer is 503 and no acknowledged write is lost', () =>
    withServer({ database: 'postgres' }, async ({ admin, postgres }) => {
      const answers = [];
      let isDone = false;
      const writers = [1, 2].map(async () => {
        while (!isDone) answers.push(await admin.post('Library', library()));
      });
      for (let round = 0; round < 100; round++) {
        await pause(20 + (round % 20));
        await endPooledConnections(postgres.url);
      }
      isDone = true;
      await Promise.all(writers);
      await until(async () => {
        answers.push(await admin.post('Library', library()));
        return answers.at(-1).status === 201;
      });

      expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([201, 503]));
      const stored = await queryPostgres(postgres.url, 'SELECT id FROM resource');
      const created = answers.filter(({ status }) => status === 201).map(({ body }) => body.id);
      expect(stored.map(({ id }) => id)).toEqual(expect.arrayContaining(created));
    }));

  test('as soon as it is made, the server answers 503 and lives on', async () => {
    const postgres = await createPostgresDatabase();
    const proxy = await startProxy(postgres.url);
    try {
      await withServer({ flags: ['--database', proxy.url] }, async ({ admin }) => {
        proxy.isCutting = true;
        await endPooledConnections(postgres.url);
        await until(async () => (await admin.get('Library')).status === 503);
        for (let attempt = 0; attempt < 12; attempt++)
          expect((await admin.get('Library')).status).toBe(503);
        proxy.isCutting = false;
        expect((await admin.post('Library', library())).status).toBe(201);
      });
    } finally {
      proxy.close();
      await postgres.drop();
    }
  });
});
