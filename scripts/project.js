import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

export const inProject = (...parts) => join(root, ...parts);

/** The built `canonry`, as users run it. */
export const CANONRY = inProject('dist/bundle/main.js');

/** Runs a command in the project's folder, and ends this process if it fails. */
export function run(command, args) {
  // On Windows, npm is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && command === 'npm';
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', shell });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}
