import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { canonry, folderWith } from '../../support/command.js';
import { describeWithPostgres } from '../../support/databases.js';
import { needing } from '../../support/graph.js';
import { Team } from '../../support/releasing.js';
import { diagnosticsOf, library } from '../../support/resources.js';
import { ADMIN_TOKEN, useServer, withServer } from '../../support/server.js';
import { exportOf, faultsOf, fileWith, keysOf, signatureOf } from '../../support/signatures.js';
import { runSql } from '../../support/sql.js';

const keyFileOf = ({ data }) => join(data, 'signing-key');
const statesOf = async ({ admin }) =>
  (await admin.get('/api/signing-keys')).body.map(({ state }) => state);

/** Releases something, and gives it with the id of the key that signed it. */
async function releaseOn(server, resource = library()) {
  const release = await (await Team.of(server)).createAndRelease(resource);
  return { ...release, keyId: (await signatureOf(server.admin, release)).keyId };
}

async function expectVerified(server, ...releases) {
  const keys = await keysOf(server);
  for (const release of releases)
    expect(await faultsOf(await exportOf(server.admin, release), keys)).toEqual([]);
}

describe('the key of one server', () => {
  const server = useServer({ flags: ['--log-level', 'trace'] });
  const backup = join(folderWith(), 'backup');
  const pems = [];
  let first, second;

  test('is made at the first start for its owner alone, and a rotation leaves old signatures valid', async () => {
    expect(statSync(keyFileOf(server)).mode & 0o777).toBe(0o600);
    pems.push(readFileSync(keyFileOf(server), 'utf8'));
    first = await releaseOn(server);
    const [before, archive] = [await keysOf(server), await exportOf(server.admin, first)];

    const { id } = (await server.command('key', 'rotate', '--json')).json;
    pems.push(readFileSync(keyFileOf(server), 'utf8'));
    second = await releaseOn(server, needing([first.url]));
    expect([second.keyId, first.keyId === id, await statesOf(server)]).toEqual([
      id,
      false,
      ['current', 'rotated'],
    ]);
    expect(await exportOf(server.admin, first)).toEqual(archive);
    await expectVerified(server, first, second);
    expect(await faultsOf(await exportOf(server.admin, second), before)).toEqual([
      `unknown-key package/Library-${second.id}.json`,
    ]);
    expect(
      (await server.admin.get('/api/audit', { action: 'add-signing-key' })).body.entries,
    ).toMatchObject([{ user: 'admin', id }]);
  });

  test('is in no backup and no log', async () => {
    expect(await server.maintain('backup', '--out', backup)).toMatchObject({ code: 0 });
    const written =
      gunzipSync(readFileSync(backup)).toString() + server.run.stdout() + server.run.stderr();
    expect(written).toContain((await keysOf(server)).keys[0].x);
    for (const pem of pems) {
      const base64 = pem.split('\n')[1];
      const secret = Buffer.from(base64, 'base64').subarray(-32);
      for (const form of [
        base64,
        ...['base64url', 'base64', 'hex'].map((it) => secret.toString(it)),
      ])
        expect(written).not.toContain(form);
    }
  });

  test('a restore keeps the signatures, and a server without the key says so and makes another', async () => {
    const data = folderWith();
    expect(await canonry(['restore', backup, '--data', data])).toMatchObject({ code: 0 });
    await withServer(
      { sharing: { data }, env: { CANONRY_ADMIN_TOKEN: 'a'.repeat(19) } },
      async (restored) => {
        expect(await signatureOf(restored.admin, second)).toEqual(
          await signatureOf(server.admin, second),
        );
        await expectVerified(restored, first, second, await releaseOn(restored));
        expect(await statesOf(restored)).toEqual(['current', 'rotated', 'rotated']);
        expect(restored.run.stderr()).toContain(
          `lacks the signing key ${second.keyId}, so its own`,
        );
        expect(restored.run.stderr()).toContain(
          'CANONRY_ADMIN_TOKEN is shorter than 20 characters',
        );
        expect(server.run.stderr()).not.toMatch(/shorter than|lacks the/);
      },
    );
  });

  test('verify finds a signature that was exchanged in the database', async () => {
    expect(await server.maintain('verify')).toMatchObject({ code: 0 });
    const { jws } = await signatureOf(server.admin, first);
    const forged = jws.replace(
      /[^.]+$/,
      (await signatureOf(server.admin, second)).jws.split('.')[2],
    );
    await runSql(server, `UPDATE release_signature SET jws = '${forged}' WHERE jws = '${jws}'`);
    expect((await server.maintain('verify', '--json')).json.problems).toEqual([
      `The signature of r4 Library/${first.id} is damaged. It does not match what it says.`,
    ]);
  });

  test('a setting that holds no key stops the start, and is not printed', async () => {
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
    const { code, stderr } = await canonry(['serve', '--port', '0', '--data', folderWith()], {
      env: { CANONRY_SIGNING_KEY: pem },
    });
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^CANONRY_SIGNING_KEY holds no Ed25519 private key.*\n$/),
    ]);
    expect(stderr).not.toContain(pem.split('\n')[1]);
  });
});

describeWithPostgres('servers on one PostgreSQL, with folders of their own', () => {
  const one = useServer({ database: 'postgres' });
  const beside = (options, work) =>
    withServer({ ...options, sharing: { postgres: one.postgres } }, work);

  test('the second says at start that it lacks the key, and what it signs can still be verified', () =>
    beside({}, async (other) => {
      const own = await releaseOn(one);
      expect(other.run.stderr()).toContain(
        `This server lacks the current signing key, ${own.keyId}`,
      );
      expect(await statesOf(one)).toEqual(['current']);
      await expectVerified(one, own, await releaseOn(other));
      expect([await statesOf(one), (await releaseOn(one)).keyId]).toEqual([
        ['spare', 'current'],
        own.keyId,
      ]);

      // A key that one has rotated away is used by no other.
      const spare = (await releaseOn(other)).keyId;
      await one.admin.post('/api/signing-keys');
      expect((await releaseOn(other)).keyId).not.toBe(spare);
    }));

  test('given the key, the second signs alike, and leaves rotating it to whoever gives it', () =>
    beside(
      { flags: ['--signing-key-file', fileWith('key.pem', readFileSync(keyFileOf(one)))] },
      async (other) => {
        expect((await releaseOn(other)).keyId).toBe((await releaseOn(one)).keyId);
        const refusal = await other.admin.post('/api/signing-keys');
        expect([refusal.status, diagnosticsOf(refusal)]).toEqual([
          409,
          expect.stringContaining('--signing-key-file'),
        ]);
        expect(other.run.stderr()).toBe('');
      },
    ));

  test('a new key in the setting is a rotation', async () => {
    const earlier = await releaseOn(one);
    const jwk = generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' });
    await beside(
      { env: { CANONRY_ADMIN_TOKEN: ADMIN_TOKEN, CANONRY_SIGNING_KEY: JSON.stringify(jwk) } },
      async (other) => {
        const [release, [newest]] = [await releaseOn(other), (await keysOf(other)).keys];
        expect([newest.x, newest.kid, (await statesOf(other))[0]]).toEqual([
          jwk.x,
          release.keyId,
          'current',
        ]);
        await expectVerified(other, earlier, release);
        expect(other.run.stderr()).toContain(`${release.keyId}, is now the current key`);
      },
    );
  });
});
