import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CANONRY, inProject } from '../scripts/project.js';
import { baselineCommand } from './baseline.js';

// Each folder and server is cleaned up by a listener of its own.
process.setMaxListeners(100);

const TOKEN = 'the-admin-token-of-the-benchmark';

export const CORPUS = inProject('..', 'shared', 'corpus');

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'canonry-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a Node program that prints "listening on ADDRESS". */
export async function startProcess(args, env = {}) {
  const began = performance.now();
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  const end = () => child.kill();
  process.on('exit', end);
  closed.then(() => process.off('exit', end));
  let [output, log] = ['', ''];
  child.stderr.on('data', (chunk) => (log += chunk));
  const address = await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const found = /listening on (\S+)\n/.exec((output += chunk));
      if (found) resolve(found[1]);
    });
    closed.then(() => reject(new Error(`${args.join(' ')} exited: ${log}`)));
  });
  return {
    address,
    pid: child.pid,
    readyMs: performance.now() - began,
    log: () => log,
    stop: () => child.kill() && closed,
  };
}

export const ndjsonOf = (resources) =>
  Buffer.from(resources.map((resource) => JSON.stringify(resource)).join('\n'));

/** The most memory that a process has held. Linux only. */
export const peakMbOf = (pid) =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;

export const startCanonry = (data, ...flags) => startCommand(CANONRY, data, flags);

/** The release that speed is compared with. */
export const startBaseline = (data, ...flags) => startCommand(baselineCommand(), data, flags);

async function startCommand(command, data, flags) {
  const server = await startProcess([command, 'serve', '--port', '0', '--data', data, ...flags], {
    CANONRY_ADMIN_TOKEN: TOKEN,
  });
  const base = `${server.address}/fhir/r4`;
  /** Gives how many resources were created. */
  async function importNdjson(body) {
    const response = await fetch(`${base}/$import`, {
      method: 'POST',
      headers: { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/fhir+ndjson' },
      body,
    });
    const report = await response.json();
    if (!response.ok || report.parameter.some(({ name }) => name === 'refused'))
      throw new Error(`The import failed: ${JSON.stringify(report).slice(0, 500)}`);
    return report.parameter.find(({ name }) => name === 'created').valueInteger;
  }
  async function importResources(resources) {
    if ((await importNdjson(ndjsonOf(resources))) !== resources.length)
      throw new Error('The import did not create every resource');
  }
  return { ...server, base, token: TOKEN, importNdjson, importResources };
}

/** `answers` are pairs of a canonical and its text. A request that names none is asking for `''`. */
export function startBareServer(answers) {
  const file = join(temporaryFolder(), 'answers.json');
  writeFileSync(file, JSON.stringify(answers));
  return startProcess([inProject('bench/bare-server.js'), file]);
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Measures each in turn, `rounds` times after one to warm up, so that all meet the same conditions. */
export async function interleaved(measures, rounds = 3) {
  const results = measures.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, measure] of measures.entries()) results[index].push(await measure(round));
  }
  return results.map((values) => median(values.slice(1)));
}

export const atLeast = (measure, ratio, least, detail) => ({
  measure,
  ratio,
  target: `at least ${least}`,
  met: ratio >= least,
  detail,
});

export const atMost = (measure, ratio, most, detail) => ({
  measure,
  ratio,
  target: `at most ${most}`,
  met: ratio <= most,
  detail,
});

/** A child maps the same program as its parent, and those pages are counted once. */
function residentMbOf(pid, field = 'VmRSS') {
  try {
    const [, kb] = new RegExp(`${field}:\\s*(\\d+)`).exec(
      readFileSync(`/proc/${pid}/status`, 'utf8'),
    );
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
    return children.reduce((sum, child) => sum + residentMbOf(child, 'RssAnon'), kb / 1024);
  } catch {
    // It has just ended.
    return 0;
  }
}

/** Samples the memory of a process together with its children. The function that it gives ends that, with the peak. */
export function watchMemory(pid) {
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, residentMbOf(pid))), 20);
  return () => {
    clearInterval(timer);
    if (peak === 0) throw new Error(`The memory of process ${pid} could not be read`);
    return peak;
  };
}
