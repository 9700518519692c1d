import { execFile, execFileSync } from 'node:child_process';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folderWith } from './command.js';
import { startLoopback } from './loopback.js';
import { describeIf } from './skipping.js';

const DEBIAN = '/usr/lib/postgresql';
const FOLDERS = [
  ...process.env.PATH.split(':'),
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((name) => join(DEBIAN, name, 'bin')) : []),
];
const folderOf = (program) => FOLDERS.find((folder) => existsSync(join(folder, program)));
const programs = folderOf('initdb');

export const describeWithCluster = describeIf(programs, "needs PostgreSQL's initdb and pg_ctl");

/** PostgreSQL and PgBouncer refuse to run as root. */
export function ownerOf(folder) {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
  chownSync(folder, uid, gid);
  return { uid, gid };
}

/** A PostgreSQL server that the test may stop and start. It begins stopped. */
export async function createCluster() {
  const folder = folderWith();
  const options = { cwd: folder, ...ownerOf(folder) };
  const run = (program, ...args) =>
    promisify(execFile)(join(programs, program), ['-D', 'data', ...args], options);
  const probe = await startLoopback();
  const { port } = new URL(probe.address);
  probe.stop();
  await run('initdb', '-U', 'canonry', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync');
  const flags = `-p ${port} -k '' -c listen_addresses=127.0.0.1`;
  return {
    url: `postgres://canonry@127.0.0.1:${port}/postgres`,
    psql: join(folderOf('psql'), 'psql'),
    start: (more = '') => run('pg_ctl', '-l', 'log', '-o', `${flags} ${more}`, '-w', 'start'),
    stop: (mode) => run('pg_ctl', '-m', mode, '-w', 'stop'),
  };
}
