import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inventedBetween, loadArtifacts } from './artifacts.js';
import { loadMedplumDefinitions, medplumRefuses } from './medplum.js';
import {
  atLeast,
  CORPUS,
  interleaved,
  ndjsonOf,
  startCanonry,
  temporaryFolder,
} from './support.js';

const GUIDE = join(CORPUS, 'ecqm-2021');
const ARTIFACTS_IN_A_ROUND = 2000;

const inventedIn = (round) =>
  inventedBetween((round + 1) * ARTIFACTS_IN_A_ROUND, (round + 2) * ARTIFACTS_IN_A_ROUND);

/** Each round has urls of its own, so that all of it is new to the server. */
function publishedIn(round) {
  const resources = readdirSync(GUIDE, { recursive: true })
    .filter((file) => file.endsWith('.json'))
    .map((file) => JSON.parse(readFileSync(join(GUIDE, file), 'utf8').trim()));
  return [...new Map(resources.map((it) => [`${it.url}|${it.version}`, it])).values()].map(
    (resource) => ({ ...resource, url: `${resource.url}-${round}` }),
  );
}

async function importAll(server, body, count) {
  if ((await server.importNdjson(body)) !== count) throw new Error('Not all was imported');
}

async function msOf(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

async function measure(content, resourcesIn) {
  const server = await startCanonry(temporaryFolder());
  await loadArtifacts(server, 0, 4);
  const { length } = resourcesIn(0);
  const [ours, theirs] = await interleaved([
    (round) => {
      const body = ndjsonOf(resourcesIn(round));
      return msOf(() => importAll(server, body, length));
    },
    (round) => {
      const resources = resourcesIn(round);
      return msOf(() => resources.filter(medplumRefuses));
    },
  ]);
  await server.stop();
  return [
    atLeast(
      `Importing ${content}, times as fast as @medplum/core validates`,
      theirs / ours,
      0.5,
      `${Math.round(ours)} against ${Math.round(theirs)} ms for ${length} artifacts`,
    ),
  ];
}

export async function importBench() {
  loadMedplumDefinitions();
  const rows = await measure('invented artifacts', inventedIn);
  if (existsSync(GUIDE)) return [...rows, ...(await measure('a published guide', publishedIn))];
  console.error('Skipped, needs ../shared: importing a published guide');
  return rows;
}
