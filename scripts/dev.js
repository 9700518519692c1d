// `npm run dev`: the server, restarted on each save, and the web app with hot reload, at one address.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { constants, setPriority } from 'node:os';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { isServerSource, SOURCE_FOLDERS } from './build/server.js';
import { isBuildInput } from './build/stamps.js';
import { build } from './build/steps.js';
import { DevServer } from './dev/dev-server.js';
import { serveFront } from './dev/front.js';
import { inProject } from './project.js';

const SETTLE_MS = 40;
const WRONG_USAGE = 2;

const flags = process.argv.slice(2);
const { port, host } = parseArgs({
  strict: false,
  options: {
    port: { type: 'string', default: process.env.CANONRY_PORT || '3000' },
    host: { type: 'string', default: process.env.CANONRY_HOST || '127.0.0.1' },
  },
}).values;

function fail(message, code = 1) {
  console.error(message);
  process.exit(code);
}

async function listen() {
  if (!/^\d+$/.test(port) || port > 65_535)
    fail('Give --port a whole number from 0 to 65535.', WRONG_USAGE);
  const http = createServer().listen(Number(port), String(host));
  await once(http, 'listening').catch((error) =>
    fail(
      error.code === 'EADDRINUSE'
        ? `Port ${port} is in use. Stop what uses it, or choose another: npm run dev -- --port ${Number(port) + 1}`
        : error.message,
    ),
  );
  return http;
}

/** Type errors are reported and stop nothing. The check takes only the time that is left over. */
function watchTypes() {
  const args = ['--watch', '--noEmit', '--preserveWatchOutput', '--pretty', 'false'];
  const tsc = spawn(process.execPath, [inProject('node_modules/typescript/bin/tsc'), ...args], {
    cwd: inProject(),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.on('exit', () => tsc.kill('SIGKILL'));
  setPriority(tsc.pid, constants.priority.PRIORITY_LOW);
  createInterface(tsc.stdout).on('line', (line) => {
    const count = /Found \d+ errors?\./.exec(line);
    if (count) console.log(`Types: ${count[0]}`);
    else if (line !== '' && !/Starting (incremental )?compilation/.test(line)) console.log(line);
  });
}

// First, so that a port in use is reported before the build.
const http = await listen();
const address = `http://${host.includes(':') ? `[${host}]` : host}:${http.address().port}`;
// The last --port counts. The server takes a free one, and is reached through `address`.
const server = new DevServer([...flags, '--port', '0']);
const front = serveFront(http, server);

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => void server.close().then(() => process.exit(0)));

let hasServed = false;
server.on('listening', ({ token, seconds }) => {
  if (hasServed) return console.log(`Restarted the server in ${seconds} s.`);
  hasServed = true;
  console.log(`\nCanonry is at ${address}`);
  console.log(`Sign in as the admin: ${address}/sign-in#token=${encodeURIComponent(token)}\n`);
  watchTypes();
});
server.on('stopped', (code) => {
  // No edit mends a wrong flag, and --help has nothing to serve.
  if (!hasServed && [0, WRONG_USAGE].includes(code)) process.exit(code);
  console.error('The server has stopped. It starts again when you save a source file.');
});

async function rebuild() {
  try {
    await server.restartAfter(() => build(['server'], () => undefined));
  } catch (error) {
    console.error(`${error.message}\nThe server does not compile. It tries again when you save.`);
  }
}

// Vite serves the web app, but the server must have some build of it to answer with a page at all.
const web = existsSync(inProject('dist/web/index.html')) ? [] : ['web'];
await build(['definitions', 'types', 'api-pages', 'web-types', ...web]);

let rebuilding = rebuild();
let timer;
const { watcher } = await front;
const folders = SOURCE_FOLDERS.map((folder) => inProject(folder, '/'));
watcher.add(folders).on('all', (_event, path) => {
  const isWatched = folders.some((folder) => path.startsWith(folder));
  if (!isWatched || !isServerSource(path) || !isBuildInput(path)) return;
  clearTimeout(timer);
  timer = setTimeout(() => (rebuilding = rebuilding.then(rebuild)), SETTLE_MS);
});
