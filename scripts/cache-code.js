// Starts the server once, which leaves its bytecode in node_modules/.cache. An image needs that
// done as it is built, since it cannot write there when it runs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CANONRY } from './project.js';

const data = mkdtempSync(join(tmpdir(), 'canonry-'));
const server = spawn(process.execPath, [CANONRY, 'serve', '--port', '0', '--data', data], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
// It prints nothing before it listens.
server.stdout.once('data', () => server.kill());
[process.exitCode] = await once(server, 'close');
rmSync(data, { recursive: true });
