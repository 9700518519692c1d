import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const inProject = (...parts) => join(__dirname, '..', '..', ...parts);

export const COMMAND = 'dist/bundle/main.js';

/** Starts the built `canonry`, with none of the caller's own CANONRY_ variables or proxies. Reading extra certificates would slow every start. */
export function spawnCanonry(args, { env = {}, cwd, project = inProject() } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(CANONRY_|NODE_EXTRA_CA_CERTS$)|_PROXY$/i.test(name),
  );
  const child = spawn(process.execPath, [join(project, COMMAND), ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  return {
    child,
    closed: once(child, 'close').then(([code]) => code),
    bytes: () => Buffer.concat(out),
    stdout: () => Buffer.concat(out).toString(),
    stderr: () => Buffer.concat(err).toString(),
  };
}

export async function canonry(args, options) {
  const run = spawnCanonry(args, options);
  const code = await run.closed;
  return {
    code,
    bytes: run.bytes(),
    stdout: run.stdout(),
    stderr: run.stderr(),
    get json() {
      return JSON.parse(run.stdout());
    },
  };
}

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder with these files in it, which lasts until the test file ends. An object becomes JSON. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'canonry-test-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isBytes = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(join(folder, name), isBytes ? content : JSON.stringify(content, null, 2));
  }
  return folder;
}
