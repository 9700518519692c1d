import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { packageWith, postArchive } from '../../support/archives.js';
import { Client } from '../../support/client.js';
import { canonry, folderWith } from '../../support/command.js';
import { describeWithPostgres } from '../../support/databases.js';
import { valueSet } from '../../support/graph.js';
import { startLoopback, until } from '../../support/loopback.js';
import { step } from '../../support/guides.js';
import { attachment, library } from '../../support/resources.js';
import { ADMIN_TOKEN, TestServer, useServer } from '../../support/server.js';
import { runSql } from '../../support/sql.js';

const SAMPLE = 'http://example.org/hydration/Library/HydrationCheck';
const DRAFT = { resourceType: 'Library', id: 'hydration-check-draft' };
const FLAGS = ['--samples', '--public-url', 'https://canonry.example.org'];

const newFile = () => join(folderWith(), 'canonry.backup');
const linesIn = (file) => gunzipSync(readFileSync(file)).toString().split('\n');

const source = useServer({ flags: FLAGS });
const backup = newFile();
const servers = [];
let receiver, reader, questions, answers;

const answersOf = ({ address }) =>
  Promise.all(
    questions.map(async (path) => {
      const { status, body, bytes } = await new Client(address, ADMIN_TOKEN).get(path);
      // A Bundle has an id and a time of its own.
      return [path, status, body?.resourceType === 'Bundle' ? body.entry : (body ?? bytes)];
    }),
  );

async function restored(database, file) {
  const server = await new TestServer({ database, flags: FLAGS }).prepare();
  servers.push(server);
  expect(await server.maintain('restore', file)).toMatchObject({ code: 0, stderr: '' });
  return server.start();
}

beforeAll(async () => {
  const { admin } = source;
  receiver = await startLoopback(() => [204]);
  const webhook = (await admin.post('/api/webhooks', { url: receiver.address })).body;
  reader = await source.user('reader');
  await step(await source.user('reviewer'), 1, 'approve');
  await step(admin, 1, 'comments', { text: 'On the whole.' });
  await admin.operate(DRAFT, 'comment', { type: 'guidance', text: 'Größe 😀\n"quoted"' });
  // More than a backup reads at a time.
  const content = [attachment('application/pdf', Buffer.alloc(3_500_000, 0xfe))];
  content.push({ contentType: 'text/plain', title: 'shared by both revisions' });
  const edited = await admin.create(library({ content }));
  await admin.put(`Library/${edited.id}`, { ...edited, title: 'Edited' });
  const deleted = await admin.create(library());
  await admin.delete(`Library/${deleted.id}`);
  await postArchive(
    admin.on('r5'),
    await packageWith({ name: 'example.kept', fhirVersions: ['5.0.0'] }, valueSet()),
  );
  const deliveries = `/api/webhooks/${webhook.id}/deliveries`;
  await until(async () => (await admin.get(deliveries)).body[0].deliveredAt);

  questions = [
    `$resolve?canonical=${SAMPLE}`,
    `$versions?url=${SAMPLE}`,
    `Library/${edited.id}/_history`,
    `Library/${deleted.id}/_history`,
    ...['comments', 'review-status', 'dependencies'].map((name) => `Library/${DRAFT.id}/$${name}`),
    '/api/change-sets/1',
    '/api/change-sets/1/comments',
    'Library/ward-modelinfo/$dependencies?direction=up',
    'Library?_text=hydration&_sort=-version',
    'Library?title=invented,edited',
    '/fhir/r5/ValueSet?status=active',
    '/packages/example.kept/1.0.0',
    '/api/tokens',
    '/api/audit?count=1000',
    '/api/webhooks',
    deliveries,
  ];
  answers = await answersOf(source);
  expect(answers.filter(([, status, body]) => status !== 200 || !body)).toEqual([]);
  expect(await source.maintain('backup', '--out', backup)).toMatchObject({ code: 0, stderr: '' });
});

afterAll(async () => {
  for (const server of servers) await server.stop();
  receiver.stop();
});

/** The server must answer as the source did, and go on from there. */
async function expectWhole(server) {
  expect(await answersOf(server)).toEqual(answers);
  expect((await new Client(server.address, reader.token).get('Library')).status).toBe(200);
  const sent = receiver.requests.length;
  await server.admin.operate(DRAFT, 'comment', { type: 'guidance', text: 'Afterwards.' });
  await until(() => receiver.requests.length > sent);
  await server.admin.operate(await server.admin.create(library()), 'submit-review');
  expect(
    (await postArchive(server.admin, await packageWith({ name: 'example.new' }, valueSet())))
      .created,
  ).toBe(1);
}

/** Takes a backup while transactions of three resources are being written. */
async function expectOneMoment(server) {
  const count = async (file) =>
    (await server.maintain('backup', '--out', file, '--json')).json.rows;
  const before = await count(newFile());
  const [file, entry] = [
    newFile(),
    () => ({ resource: library(), request: { method: 'POST', url: 'Library' } }),
  ];
  let rows;
  const taking = count(file).then((counted) => (rows = counted ?? {}));
  while (rows === undefined) {
    const bundle = {
      resourceType: 'Bundle',
      type: 'transaction',
      entry: [entry(), entry(), entry()],
    };
    expect((await server.admin.post('', bundle)).status).toBe(200);
  }
  await taking;
  const added = rows.resource - before.resource;
  expect([
    added > 0,
    added % 3,
    rows.revision - before.revision,
    rows.audit - before.audit,
  ]).toEqual([true, 0, added, added]);
}

describeWithPostgres('from SQLite to PostgreSQL and back', () => {
  let postgres;
  beforeAll(async () => (postgres = await restored('postgres', backup)));

  test("everything comes along, and others' tables do not", async () => {
    await runSql(postgres, 'CREATE TABLE of_someone_else AS SELECT now()');
    const file = newFile();
    await postgres.maintain('backup', '--out', file);
    await expectWhole(postgres);
    await expectWhole(await restored('sqlite', file));
  });

  test('a backup of PostgreSQL holds one moment', () => expectOneMoment(postgres));

  test('a database that is being served is not restored into', async () => {
    expect(await postgres.maintain('restore', backup)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('A server is using'),
    });
  });

  test('verify finds a flipped byte in a body and in a package, and a changed audit entry', async () => {
    expect((await postgres.maintain('verify')).code).toBe(0);
    await runSql(
      postgres,
      `UPDATE piece SET bytes = set_byte(bytes, position('Edited' IN bytes), 68) WHERE position('Edited' IN bytes) > 0;
       UPDATE revision SET body = set_byte(body, position('Invented' IN body), 78) WHERE key = (SELECT MAX(key) FROM revision WHERE position('Invented' IN body) > 0);
       UPDATE package_chunk SET bytes = set_byte(bytes, 20, get_byte(bytes, 20) # 1) WHERE package_key = 1;
       ALTER TABLE audit DISABLE TRIGGER USER;
       UPDATE audit SET user_name = 'nobody' WHERE key = 3`,
    );
    const { code, json } = await postgres.maintain('verify', '--json');
    expect([code, ...json.problems]).toEqual([
      1,
      'Audit entry 3 was changed.',
      expect.stringMatching(/^r4 Library\/.*, revision 2: .*digest/),
      expect.stringMatching(/^r\w+ \w+\/.*, revision 1: .*digest/),
      expect.stringMatching(/^The piece \S+ does not match its digest/),
      expect.stringContaining('example.kept 1.0.0'),
    ]);
  });
});

describe('on SQLite', () => {
  test('a backup is private, names its format, and holds one moment', async () => {
    expect(statSync(backup).mode & 0o777).toBe(0o600);
    expect(JSON.parse(linesIn(backup)[0])).toMatchObject({ format: 'canonry-backup', version: 1 });
    await expectOneMoment(source);
  });

  test('a restore fills only an empty database, and verify then finds a flipped byte and a cut log', async () => {
    const server = await restored('sqlite', backup);
    await expectWhole(server);
    await server.halt();
    expect((await server.maintain('restore', backup)).stderr).toMatch(
      /Nothing was restored.*not empty/,
    );
    expect((await server.maintain('verify')).stdout).toMatch(/^Intact/);

    await runSql(server, 'DROP TRIGGER audit_refuses_delete');
    await runSql(server, 'DELETE FROM audit WHERE key = (SELECT MAX(key) FROM audit)');
    const file = join(server.data, 'canonry.sqlite');
    const bytes = readFileSync(file);
    bytes[bytes.indexOf('shared by both revisions')] ^= 1;
    writeFileSync(file, bytes);
    const { code, json } = await server.maintain('verify', '--json');
    expect([code, ...json.problems]).toEqual([
      1,
      expect.stringMatching(/^Audit entry \d+ is missing/),
      expect.stringMatching(/^r4 Library\/.*, revision 1: .*digest/),
      expect.stringMatching(/^r4 Library\/.*, revision 2: .*digest/),
      expect.stringMatching(/^The piece \S+ does not match its digest/),
    ]);
  });

  const edited = (from, to) => () =>
    gzipSync(linesIn(backup).join('\n').replace(from, to), { level: 1 });

  test.each([
    ['cut short', () => readFileSync(backup).subarray(0, -500), /cut short/],
    ['with a changed row', edited('Edited', 'Edites'), /does not match its checksum/],
    ['in a later format', edited('"version":1', '"version":2'), /newer Canonry.*version 2/],
    ['that is none', () => gzipSync('{}\n'), /does not begin as a Canonry backup/],
  ])('a backup %s is refused before a database is made', async (_, make, cause) => {
    const folder = folderWith({ file: make() });
    const { code, stderr } = await canonry(['restore', 'file'], { cwd: folder });
    expect([code, stderr, readdirSync(folder)]).toEqual([
      1,
      expect.stringMatching(cause),
      ['file'],
    ]);
  });

  test('a folder with no database is not backed up as an empty one', async () => {
    const file = newFile();
    const { code, stderr } = await canonry(['backup', '--data', folderWith(), '--out', file]);
    expect([code, stderr, existsSync(file)]).toEqual([
      1,
      expect.stringContaining('no database'),
      false,
    ]);
  });
});
