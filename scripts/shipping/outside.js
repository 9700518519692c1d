import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** As a user's shell has it: without this project's programs, or what `npm run` says of it. */
export const outsideEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(CANONRY_|npm_package_|npm_lifecycle_|npm_config_local_prefix)/.test(name),
    ),
  ),
  PATH: process.env.PATH.replace(/[^:]*node_modules[^:]*:/g, ''),
};

export function runOutside([command, ...args], options) {
  console.log(`$ ${command} ${args.join(' ')}`);
  execFileSync(command, args, { env: outsideEnv, stdio: 'inherit', ...options });
}

/** The folder is kept if the work fails, to be looked at. */
export async function inTemporaryFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), 'canonry-shipping-'));
  console.log(`Working in ${folder}`);
  await work(folder);
  rmSync(folder, { recursive: true });
}
