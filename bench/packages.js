import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import {
  atMost,
  CORPUS,
  interleaved,
  startBareServer,
  startCanonry,
  temporaryFolder,
} from './support.js';

const BASE = 'http://example.org/bench/Library';

const library = (name, needs = []) => ({
  resourceType: 'Library',
  url: `${BASE}/${name}`,
  status: 'draft',
  type: { text: 'Invented' },
  relatedArtifact:
    needs.length > 0
      ? needs.map((other) => ({ type: 'depends-on', resource: `${BASE}/${other}` }))
      : undefined,
});

/** With node:http, since the work that fetch does would hide the difference between two servers. */
async function timeToGet(url, expected) {
  const began = performance.now();
  const [response] = await once(get(url), 'response');
  const chunks = [];
  await once(
    response.on('data', (chunk) => chunks.push(chunk)),
    'end',
  );
  const elapsed = performance.now() - began;
  if (!Buffer.concat(chunks).equals(expected)) throw new Error(`A wrong answer from ${url}`);
  return elapsed;
}

async function largestPackage({ base }) {
  const { entry } = await (await fetch(`${base}/Measure?_count=100&_elements=id`)).json();
  let largest = { bytes: Buffer.alloc(0) };
  for (const { fullUrl } of entry) {
    const url = `${fullUrl}/$package`;
    const bytes = Buffer.from(await (await fetch(url)).arrayBuffer());
    if (bytes.length > largest.bytes.length) largest = { url, bytes };
  }
  return largest;
}

async function sendingRows() {
  const folder = temporaryFolder();
  const server = await startCanonry(folder, '--import', join(CORPUS, 'ecqm-2021'));
  const { url, bytes } = await largestPackage(server);
  const bare = await startBareServer([['', bytes.toString()]]);
  const [theirs, again, afterWrite] = await interleaved(
    [
      () => timeToGet(bare.address, bytes),
      () => timeToGet(url, bytes),
      (round) =>
        server.importResources([library(`write-${round}`)]).then(() => timeToGet(url, bytes)),
    ],
    15,
  );
  await server.stop();
  const uncached = await startCanonry(folder, '--cache-mb', '0', '--public-url', server.address);
  const [cold] = await interleaved(
    [() => timeToGet(url.replace(server.address, uncached.address), bytes)],
    7,
  );
  await Promise.all([uncached.stop(), bare.stop()]);

  const size = `${JSON.parse(bytes).entry.length} entries, ${(bytes.length / 2 ** 20).toFixed(1)} MB`;
  const row = (when, ours, more = '') =>
    atMost(
      `\`$package\` of the largest Measure${when}, against its bytes from memory`,
      ours / theirs,
      3,
      `${ours.toFixed(1)} against ${theirs.toFixed(1)} ms, ${size}${more}`,
    );
  return [
    row(
      '',
      again,
      `; with no cache ${cold.toFixed(1)} ms, a ratio of ${(cold / theirs).toFixed(1)}`,
    ),
    row(' after a write', afterWrite),
  ];
}

async function queryRows() {
  const server = await startCanonry(temporaryFolder(), '--cache-mb', '0', '--log-level', 'trace');
  // The log arrives by another pipe than the answers, so a request that is logged last marks its end.
  async function logged() {
    const mark = `/health?mark=${Math.random()}`;
    await fetch(server.address + mark);
    while (!server.log().includes(mark)) await pause(5);
    return server.log().split('"msg":"query"').length;
  }
  async function queriesFor(width, depth) {
    const name = (level, index) => `${width}x${depth}-${level}-${index}`;
    const level = (number) => Array.from({ length: width }, (_, index) => name(number, index));
    const below = Array.from({ length: depth }, (_, number) =>
      level(number).map((own, index) =>
        library(own, number + 1 < depth ? [name(number + 1, index)] : []),
      ),
    );
    const root = library(name('root', 0), level(0));
    await server.importResources([root, ...below.flat()]);
    const before = await logged();
    const { entry } = await (await fetch(`${server.base}/Library/$package?url=${root.url}`)).json();
    if (entry.length !== width * depth + 1) throw new Error('The package is not whole');
    return (await logged()) - before;
  }
  const [narrow, wide, deep] = [
    await queriesFor(2, 4),
    await queriesFor(200, 4),
    await queriesFor(2, 8),
  ];
  await server.stop();
  return [
    atMost(
      'Queries for `$package`, 100 times as wide',
      wide / narrow,
      1,
      `${wide} for 801 artifacts, ${narrow} for 9`,
    ),
    atMost(
      'Queries for `$package`, twice as deep',
      deep / narrow,
      2,
      `${deep} for 8 levels, ${narrow} for 4`,
    ),
  ];
}

export async function packagesBench() {
  if (!existsSync(CORPUS)) console.error('Skipped, needs ../shared: the time of $package');
  return [...(existsSync(CORPUS) ? await sendingRows() : []), ...(await queryRows())];
}
