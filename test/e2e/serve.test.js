import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '../support/client.js';
import { canonry, folderWith } from '../support/command.js';
import { describeOnBothDatabases } from '../support/databases.js';
import { step } from '../support/guides.js';
import { library } from '../support/resources.js';
import { useServer, withServer } from '../support/server.js';
import { runSql } from '../support/sql.js';

const SAMPLE = 'http://example.org/hydration/Library/HydrationCheck';

describeOnBothDatabases('a first start', (database) => {
  test('prints an admin token that alone takes the sample draft to its release, which a restart keeps', () =>
    withServer({ database, flags: ['--samples'], env: {} }, async (server) => {
      const token = /^Admin token: (\S+)$/m.exec(server.run.stdout())[1];
      const file = join(server.data, 'admin-token');
      expect([readFileSync(file, 'utf8').trim(), statSync(file).mode & 0o777]).toEqual([
        token,
        0o600,
      ]);
      expect(server.run.stdout()).toMatch(/0 refused, 0 with warnings/);

      const admin = new Client(server.address, token);
      expect((await admin.resolve(SAMPLE)).body.version).toBe('1.0.10');
      expect((await step(admin, 1, 'release')).status).toBe(422);
      await step(admin, 1, 'approve');
      expect((await step(admin, 1, 'release')).status).toBe(200);

      expect(await server.halt()).toBe(0);
      await server.start();
      expect(server.run.stdout()).not.toContain(token);
      const again = new Client(server.address, token);
      expect([
        (await again.resolve(SAMPLE)).body.version,
        (await again.resolve(`${SAMPLE}|1.1.0-draft`)).status,
      ]).toEqual(['1.1.0', 404]);
    }));

  test('keeps an audit log that the database itself will not change, and refuses data from a newer release', () =>
    withServer({ database }, async (server) => {
      await server.admin.create(library());
      await expect(runSql(server, "UPDATE audit SET user_name = 'nobody'")).rejects.toThrow(
        /append-only/,
      );
      await expect(runSql(server, 'DELETE FROM audit')).rejects.toThrow(/append-only/);
      await server.halt();
      await runSql(
        server,
        "INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')",
      );
      await expect(server.start()).rejects.toThrow(/exited with 1: .*newer Canonry.*Future/);
    }));
});

describe('the command', () => {
  const imported = library();
  const server = useServer({
    flags: ['--samples', '--import', folderWith({ 'a.json': imported })],
  });

  test('serve imports before it listens', async () => {
    expect([
      (await server.anonymous.get('/health')).status,
      (await server.anonymous.resolve(imported.url)).status,
    ]).toEqual([200, 200]);
  });

  test('a second server is refused the same folder, or the same port, by name', async () => {
    expect(await canonry(['serve', '--port', '0', '--data', server.data])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Another server is using'),
    });
    const data = join(folderWith(), 'data');
    expect(
      await canonry(['serve'], {
        env: {
          CANONRY_PORT: new URL(server.address).port,
          CANONRY_DATA: data,
          CANONRY_SAMPLES: 'false',
        },
      }),
    ).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('is in use'),
    });
    expect(existsSync(data)).toBe(true);
  });

  test('resolve prints the artifact or its CQL, and exits 1 on a miss', async () => {
    expect((await server.command('resolve', `${SAMPLE}|1.0.x`)).json.version).toBe('1.0.10');
    expect(
      (await server.command('resolve', `${SAMPLE}|1.0.9`, '--content', 'text/cql')).stdout,
    ).toContain("library HydrationCheck version '1.0.9'");
    expect(await server.command('resolve', `${SAMPLE}|1.0`)).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('1.0.10, 1.0.9'),
    });
  });

  test('token creates, lists and revokes', async () => {
    const secret = (
      await server.command('token', 'create', '--user', 'writer', '--role', 'author')
    ).stdout.trim();
    const create = () => new Client(server.address, secret).post('Library', library());
    const listed = await server.command('token', 'list', '--json');
    expect([(await create()).status, listed.json, listed.stdout.includes(secret)]).toEqual([
      201,
      [expect.objectContaining({ user: 'writer', role: 'author' })],
      false,
    ]);
    await server.command('token', 'revoke', listed.json[0].id);
    expect((await create()).status).toBe(401);
  });

  test.each([
    [[]],
    [['unheard']],
    [['resolve']],
    [['serve', '--port', 'x']],
    [['import', 'x', '--fhir', 'r6']],
    [['token', 'create', '--user', 'a', '--role', 'king']],
  ])('wrong usage, such as %j, exits 2', async (args) => {
    expect((await canonry(args)).code).toBe(2);
  });
});
