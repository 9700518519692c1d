import { execFileSync, spawnSync } from 'node:child_process';
import { describeIf } from './skipping.js';

export const MEGABYTE = 1024 * 1024;

export const describeWithSystemLimits = describeIf(
  spawnSync('prlimit', ['--version']).status === 0,
  'needs prlimit, from util-linux',
);

/** Has the system hold a running test server to so many bytes, of `fsize` (a file) or `data` (memory). */
export function limit(server, resource, bytes) {
  execFileSync('prlimit', ['--pid', String(server.run.child.pid), `--${resource}=${bytes}:`]);
}
