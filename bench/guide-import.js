import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { CANONRY } from '../scripts/project.js';
import { baselineCommand } from './baseline.js';
import {
  atLeast,
  atMost,
  CORPUS,
  interleaved,
  median,
  peakMbOf,
  startBaseline,
  startCanonry,
  temporaryFolder,
} from './support.js';

const GUIDE = join(CORPUS, 'ecqm-2021');

/** The digest of each stored resource, by the audit log. */
async function storedIn({ address, token }) {
  const response = await fetch(`${address}/api/audit?count=1000`, {
    headers: { authorization: `Bearer ${token}` },
  });
  const { entries } = await response.json();
  return entries
    .filter(({ digest }) => digest)
    .map(({ type, id, digest }) => `${type}/${id} ${digest}`)
    .sort();
}

const WAYS = {
  async 'canonry import'({ start, command }) {
    const server = await start(temporaryFolder());
    const env = { ...process.env, CANONRY_SERVER: server.address, CANONRY_TOKEN: server.token };
    const began = performance.now();
    await promisify(execFile)(process.execPath, [command, 'import', GUIDE], { env });
    return { server, ms: performance.now() - began };
  },
  async 'serve --import'({ start }) {
    const server = await start(temporaryFolder(), '--import', GUIDE);
    return { server, ms: server.readyMs };
  },
};

export async function guideImportBench() {
  if (!existsSync(GUIDE)) {
    console.error('Skipped, needs ../shared: guide-import');
    return [];
  }
  const rows = [];
  let expected;
  for (const [name, importBy] of Object.entries(WAYS)) {
    const sides = [
      { start: startCanonry, command: CANONRY, peaks: [] },
      { start: startBaseline, command: baselineCommand(), peaks: [] },
    ];
    const [ours, before] = await interleaved(
      sides.map((side) => async () => {
        const { server, ms } = await importBy(side);
        side.peaks.push(peakMbOf(server.pid));
        const stored = await storedIn(server);
        await server.stop();
        expected ??= stored;
        if (stored.length === 0 || stored.join() !== expected.join())
          throw new Error(`${name} stored other resources than the first import did`);
        return ms;
      }),
    );
    const [ourPeak, peakBefore] = sides.map(({ peaks }) => median(peaks));
    rows.push(
      atLeast(
        `A real guide by ${name}, times as fast as the last release`,
        before / ours,
        2,
        `${Math.round(ours)} against ${Math.round(before)} ms for ${expected.length} resources`,
      ),
      atMost(
        `Peak memory of ${name}, against the last release`,
        ourPeak / peakBefore,
        1,
        `${Math.round(ourPeak)} against ${Math.round(peakBefore)} MB`,
      ),
    );
  }
  return rows;
}
