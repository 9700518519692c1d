import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inProject } from '../../scripts/project.js';
import { startLoopback, until } from './loopback.js';

export const NGINX = [...process.env.PATH.split(':'), '/usr/sbin']
  .map((folder) => join(folder, 'nginx'))
  .find(existsSync);

/** The manual's own configuration, so that what it shows is what is tested. */
const documented = () =>
  /```nginx\n(.*?)```/s.exec(readFileSync(inProject('docs/http-caching.md'), 'utf8'))[1];

/** An nginx on loopback that caches in front of the server at `address`. */
export async function startNginx(address) {
  const probe = await startLoopback();
  probe.stop();
  const folder = mkdtempSync(join(tmpdir(), 'canonry-nginx-'));
  const site = documented()
    .replace('/var/cache/nginx/canonry', 'cache')
    .replace('listen 8080', `listen ${new URL(probe.address).host}`)
    .replace('127.0.0.1:3000', new URL(address).host);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; ${process.getuid() === 0 ? 'user root;' : ''}
     events {} http { access_log off; keepalive_requests 1000000; ${temporary.join(' ')} ${site} }`,
  );
  const child = spawn(NGINX, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  await until(() => {
    if (child.exitCode !== null) throw new Error(`nginx exited: ${log}`);
    return fetch(`${probe.address}/health`).catch(() => false);
  });
  return {
    address: probe.address,
    async stop() {
      child.kill('SIGKILL');
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
