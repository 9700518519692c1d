import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { packageWith } from '../../support/archives.js';
import { folderWith } from '../../support/command.js';
import { until } from '../../support/loopback.js';
import { attachment, diagnosticsOf, library } from '../../support/resources.js';
import { ADMIN_TOKEN, withServer } from '../../support/server.js';
import { describeWithSystemLimits, limit, MEGABYTE } from '../../support/system-limits.js';

test('SIGTERM finishes the request in hand, takes no new one, and waits for no idle connection', () =>
  withServer({}, async (server) => {
    const draft = library();
    const idle = connect(new URL(server.address).port, '127.0.0.1').on('error', () => {});
    const inHand = request(`${server.address}/fhir/r4/Library`, {
      method: 'POST',
      headers: { authorization: `Bearer ${ADMIN_TOKEN}`, expect: '100-continue' },
    });
    await once(inHand, 'continue');
    const exited = server.halt('SIGTERM');
    await until(() =>
      server.anonymous.get('/health').then(
        ({ status }) => status === 503,
        () => true,
      ),
    );
    const [response] = await once(inHand.end(JSON.stringify(draft)), 'response');
    expect([response.resume().statusCode, await exited]).toEqual([201, 0]);
    idle.destroy();
    await server.start();
    expect((await server.admin.resolve(draft.url)).status).toBe(200);
  }));

test('a request whose caller has left ends with the server, and is no error', () =>
  withServer({ flags: ['--log-level', 'trace'] }, async (server) => {
    const { id } = await server.admin.create(library());
    const fields = Array.from(
      { length: 30 },
      (_, index) => `r${index}: recordReview(type: "Library", id: "${id}") { review { state } }`,
    );
    const logged = server.run.stderr().length;
    const leaving = request(`${server.address}/graphql`, {
      method: 'POST',
      headers: { authorization: `Bearer ${ADMIN_TOKEN}`, 'content-type': 'application/json' },
    }).on('error', () => {});
    leaving.end(JSON.stringify({ query: `mutation { ${fields.join(' ')} }` }));
    await until(() => server.run.stderr().includes('INSERT INTO \\"review_step', logged));
    leaving.destroy();
    expect(await server.halt('SIGTERM')).toBe(0);
    expect(server.run.stderr()).not.toContain('"level":50');
  }));

/** A client that sends this much of a request and no more. */
function stalled(server, sent) {
  const socket = connect(new URL(server.address).port, '127.0.0.1');
  socket.write(sent);
  return socket;
}

const HALF_A_WRITE = `POST /fhir/r4/Library HTTP/1.1\r\nhost: localhost\r\nauthorization: Bearer ${ADMIN_TOKEN}\r\ncontent-length: 100\r\n\r\n{`;

test('a client that stops in its headers or its body gets 408, and is no error', () =>
  withServer({ flags: ['--max-stall-ms', '200'] }, async (server) => {
    const answers = ['', 'GET /health HTTP/1.1\r\n', HALF_A_WRITE].map((it) =>
      text(stalled(server, it)),
    );
    expect(await Promise.all(answers)).toEqual(
      ['headers', 'headers', 'body'].map((part) =>
        expect.stringMatching(RegExp(`^HTTP/1.1 408 .*request's ${part}.*--max-stall-ms`, 's')),
      ),
    );
    expect([await server.halt(), server.run.stderr()]).toEqual([0, '']);
  }));

test('SIGTERM has a deadline for a stalled client, an unread answer and an import, and stores no part of a write', () =>
  withServer({ flags: ['--max-stop-ms', '0'] }, async (server) => {
    const { admin } = server;
    const data = attachment('application/pdf', Buffer.alloc(12 * MEGABYTE));
    const { id } = await admin.create(library({ content: [data] }));
    const unread = stalled(
      server,
      `GET /fhir/r4/Library/${id} HTTP/1.1\r\nhost: localhost\r\n\r\n`,
    );
    const clients = [unread, stalled(server, HALF_A_WRITE)].map((it) => it.on('error', () => {}));
    await once(unread, 'readable');
    const count = async () => (await server.admin.get('Library', { _summary: 'count' })).body.total;
    const file = Array.from({ length: 10_000 }, () => JSON.stringify(library())).join('\n');
    admin.post('$import', file, { 'content-type': 'application/fhir+ndjson' }).catch(() => {});
    await until(async () => (await count()) > 1);

    expect(await server.halt('SIGTERM')).toBe(0);
    expect(server.run.stderr()).toContain('--max-stop-ms');
    clients.forEach((it) => it.destroy());
    expect((await server.maintain('verify')).code).toBe(0);
    await server.start();
    expect(await count()).toBeLessThan(10_001);
  }));

test('a start runs from cached bytecode, and loads few files', async () => {
  const report = join(folderWith(), 'report.json');
  const spy = `
    import { writeFileSync } from 'node:fs';
    import { createRequire, syncBuiltinESMExports } from 'node:module';
    import vm from 'node:vm';
    const scripts = [];
    vm.Script = class extends vm.Script {
      constructor(...args) { super(...args); scripts.push(this.cachedDataRejected); }
    };
    syncBuiltinESMExports();
    const files = () => Object.keys(createRequire(process.execPath).cache).length;
    process.on('exit', () => writeFileSync(${JSON.stringify(report)}, JSON.stringify([scripts, files()])));`;
  const env = { NODE_OPTIONS: `--import data:text/javascript,${encodeURIComponent(spy)}` };
  await withServer({ env }, async (server) => {
    await server.halt();
    await server.start();
  });
  const [rejected, files] = JSON.parse(readFileSync(report));
  expect(rejected).toEqual([false]);
  expect(files).toBeLessThan(30);
});

test('SIGINT and SIGTERM together stop it once, and cleanly', () =>
  withServer({}, async (server) => {
    server.halt('SIGINT');
    expect([await server.halt('SIGTERM'), server.run.stderr()]).toEqual([0, '']);
  }));

describeWithSystemLimits('a full disk', () => {
  test('refuses writes by name, goes on serving, damages nothing, and passes without a restart', () =>
    withServer({}, async (server) => {
      const { admin } = server;
      const large = () =>
        library({ content: [attachment('application/pdf', randomBytes(300_000))] });
      limit(server, 'fsize', 3 * MEGABYTE);
      const stored = [];
      let draft, answer;
      while (
        (answer = await admin.post('Library', (draft = large()))).status === 201 &&
        stored.length < 50
      )
        stored.push(draft);
      expect([answer.status, diagnosticsOf(answer)]).toEqual([
        507,
        expect.stringContaining('disk is full'),
      ]);
      expect((await admin.resolve(draft.url)).status).toBe(404);
      expect((await admin.resolve(stored.at(-1).url)).status).toBe(200);
      const archive = await packageWith({}, ...Array.from({ length: 10 }, large));
      const imported = await admin.post('$import', archive, {
        'content-type': 'application/tar+gzip',
      });
      expect(imported.status).toBe(507);

      limit(server, 'fsize', 'unlimited');
      await admin.create(draft);
      expect((await admin.get('Library', { _summary: 'count' })).body.total).toBe(
        stored.length + 1,
      );
      expect((await server.maintain('verify', '--json')).json.problems).toEqual([]);
    }));
});
