import { medianMsOf } from './load.js';
import { byName, byText, byUrl, resolve, sampleOf } from './questions.js';
import { stockOf } from './stock.js';
import { atMost, interleaved, peakMbOf, startCanonry } from './support.js';

const [SMALL, LARGE] = [10_000, 100_000];
const MEMORY_MB = { serving: 300, importing: 500 };
const READY_MS = 3000;

const QUESTIONS = {
  'Uncached `$resolve`': resolve,
  'Search by url': byUrl,
  'Search by name': byName,
  'Search by text': byText,
};

async function growth() {
  const servers = [];
  for (const size of [SMALL, LARGE])
    servers.push({
      size,
      ...(await startCanonry((await stockOf(size)).folder, '--cache-mb', '0')),
    });
  const rows = [];
  for (const [measure, question] of Object.entries(QUESTIONS)) {
    const [small, large] = await interleaved(
      servers.map(
        ({ base, size }) =>
          (round) =>
            medianMsOf(question(base), sampleOf(size, 160, round)),
      ),
      15,
    );
    const detail = `${large.toFixed(2)} against ${small.toFixed(2)} ms`;
    rows.push(
      atMost(`${measure}, at 100,000 artifacts against 10,000`, large / small, 1.3, detail),
    );
  }
  await Promise.all(servers.map((server) => server.stop()));
  return rows;
}

async function readiness() {
  const { folder } = await stockOf(LARGE);
  const [ms] = await interleaved([
    async () => {
      const server = await startCanonry(folder);
      await server.stop();
      return server.readyMs;
    },
  ]);
  const measure = 'Time until ready at 100,000 artifacts, against 3 s';
  return [atMost(measure, ms / READY_MS, 1, `${Math.round(ms)} ms`)];
}

/** Enough different lookups to fill the cache several times. */
async function memory() {
  if (process.platform !== 'linux') return [];
  const { folder, importPeakMb } = await stockOf(LARGE);
  const server = await startCanonry(folder);
  for (let round = 0; round < 30; round++)
    await medianMsOf(resolve(server.base), sampleOf(LARGE, 1000, round));
  for (const search of [byUrl, byText])
    await medianMsOf(search(server.base), sampleOf(LARGE, 1000, 0));
  const peak = peakMbOf(server.pid);
  await server.stop();
  return Object.entries({ serving: peak, importing: importPeakMb }).map(([doing, mb]) =>
    atMost(
      `Peak memory ${doing} 100,000 artifacts, against ${MEMORY_MB[doing]} MB`,
      mb / MEMORY_MB[doing],
      1,
      `${Math.round(mb)} MB`,
    ),
  );
}

export const scaleBench = async () => [
  ...(await growth()),
  ...(await readiness()),
  ...(await memory()),
];
