import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ownerOf } from './cluster.js';
import { folderWith } from './command.js';
import { describeWithPostgres, queryPostgres } from './databases.js';
import { startLoopback, until } from './loopback.js';
import { describeIf } from './skipping.js';

const program = [...process.env.PATH.split(':'), '/usr/sbin']
  .map((folder) => join(folder, 'pgbouncer'))
  .find(existsSync);

export const describeWithPooler = program
  ? describeWithPostgres
  : describeIf(false, 'needs PgBouncer, on the PATH or in /usr/sbin');

/** A PgBouncer on loopback in front of the database at `url`. `settings` are those of its ini file. */
export async function startPooler(url, settings) {
  const { hostname, port: upstream, username, password } = new URL(url);
  const probe = await startLoopback();
  const { port } = new URL(probe.address);
  probe.stop();
  const folder = folderWith({
    users: `"${decodeURIComponent(username)}" "${decodeURIComponent(password)}"\n`,
    'pgbouncer.ini': [
      '[databases]',
      `* = host=${hostname} port=${upstream || 5432}`,
      '[pgbouncer]',
      ...Object.entries({
        listen_addr: '127.0.0.1',
        listen_port: port,
        unix_socket_dir: '',
        auth_type: 'trust',
        auth_file: 'users',
        admin_users: username,
        ...settings,
      }).map(([name, value]) => `${name} = ${value}`),
    ].join('\n'),
  });
  const child = spawn(program, ['pgbouncer.ini'], { cwd: folder, ...ownerOf(folder) });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  await until(() => {
    if (child.exitCode !== null) throw new Error(`PgBouncer exited: ${log}`);
    return log.includes('process up');
  });
  const pooled = Object.assign(new URL(url), { host: `127.0.0.1:${port}` }).href;
  const adminConsole = Object.assign(new URL(pooled), { pathname: '/pgbouncer' }).href;
  return {
    url: pooled,
    setMode: (mode) => queryPostgres(adminConsole, `SET pool_mode = '${mode}'`),
    stop: () => (child.kill('SIGKILL'), closed),
  };
}
