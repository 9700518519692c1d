import { execFileSync } from 'node:child_process';
import { chooseTls } from '../../../src/core/storage/postgres-tls.js';
import { certificateFor } from '../../support/certificates.js';
import { createCluster, describeWithCluster, ownerOf } from '../../support/cluster.js';
import { canonry, folderWith } from '../../support/command.js';
import { queryPostgres } from '../../support/databases.js';
import { withServer } from '../../support/server.js';

describeWithCluster('sslmode', () => {
  let cluster, right, misnamed;
  beforeAll(async () => {
    cluster = await createCluster();
    [right, misnamed] = ['IP:127.0.0.1', 'DNS:db.example.org'].map((name) =>
      certificateFor(name, ownerOf),
    );
    await cluster.start();
  });
  afterAll(() => cluster.stop('immediate'));

  async function restartWith(certificate) {
    await cluster.stop('fast');
    await cluster.start(
      certificate &&
        `-c ssl=on -c ssl_cert_file=${certificate.cert} -c ssl_key_file=${certificate.key}`,
    );
  }

  const IS_ENCRYPTED = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
  async function connectionWith(query, data = folderWith()) {
    try {
      const { address, warning } = await chooseTls(`${cluster.url}?${query}`, data, (it) =>
        queryPostgres(it, 'SELECT 1'),
      );
      const [{ ssl }] = await queryPostgres(address, IS_ENCRYPTED);
      return `${ssl ? 'encrypted' : 'plain'}${warning ? ', with a warning' : ''}`;
    } catch {
      return 'refused';
    }
  }

  function connectionOfPsql(query) {
    try {
      const options = { encoding: 'utf8', stdio: 'pipe', env: { HOME: folderWith() } };
      const args = ['-Atc', IS_ENCRYPTED, `${cluster.url}?${query}`];
      return execFileSync(cluster.psql, args, options) === 't\n' ? 'encrypted' : 'plain';
    } catch {
      return 'refused';
    }
  }

  test.each([
    ['no TLS', () => undefined],
    ['a certificate for another name', () => misnamed],
    ['a certificate for its own name', () => right],
  ])('to a server with %s, each mode connects where psql does', async (_, certificate) => {
    await restartWith(certificate());
    for (const mode of [undefined, 'disable', 'prefer', 'require', 'verify-ca', 'verify-full']) {
      for (const root of mode ? [undefined, right, misnamed] : [undefined]) {
        const query = [mode && `sslmode=${mode}`, root && `sslrootcert=${root.cert}`]
          .filter(Boolean)
          .join('&');
        expect([query, (await connectionWith(query)).split(',')[0]]).toEqual([
          query,
          connectionOfPsql(query),
        ]);
      }
    }
  });

  test('an address that has passed the full check is never weakened', async () => {
    const [data, query] = [folderWith(), `sslmode=prefer&sslrootcert=${right.cert}`];
    expect(await connectionWith(query, data)).toBe('encrypted');
    await restartWith(undefined);
    expect(await connectionWith(query)).toBe('plain, with a warning');
    expect(
      await canonry([
        'serve',
        '--port',
        '0',
        '--data',
        data,
        '--database',
        `${cluster.url}?${query}`,
      ]),
    ).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has passed the full check before'),
    });
  });

  test('a server and its commands work with require and a self-signed certificate', async () => {
    await restartWith(misnamed);
    const flags = ['--database', `${cluster.url}?sslmode=require`];
    await withServer({ flags }, async (server) => {
      const sessions = await queryPostgres(
        cluster.url,
        "SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name LIKE 'canonry%'",
      );
      expect(sessions).toEqual([{ ssl: true }]);
      expect(server.run.stderr()).toContain('certificate is not checked');
      expect((await server.maintain('verify', ...flags)).code).toBe(0);
    });
  });
});
