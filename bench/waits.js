// How long a lookup waits while somebody else's large request is served.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { inventedBetween, inventedLibrary, loadLibraries } from './artifacts.js';
import { ECQM, ECQM_FLAGS, expectEqual, startWithCommands } from './commands.js';
import { exactLookupOf, longestWaitDuring, timed } from './load.js';
import { atMost, CORPUS, ndjsonOf } from './support.js';

const LIMIT_MS = 100;
const ROUNDS = 3;
const CONCEPTS = 76_000;
const LOOKED_UP = 400;

/** About 10 MB. Its versions differ in one display. */
const codeSystemOf = (round) => ({
  resourceType: 'CodeSystem',
  id: `large-${round}`,
  url: 'http://example.org/bench/CodeSystem/large',
  version: `1.0.${round}`,
  name: 'Large',
  status: 'draft',
  content: 'complete',
  caseSensitive: true,
  concept: Array.from({ length: CONCEPTS }, (_, index) => ({
    code: `C${index}`,
    display: index === round ? 'Changed' : `Invented finding number ${index}`,
    definition: `An invented definition of the finding that has the number ${index}.`,
  })),
});

/** Each gives a request, and what its answer must hold. */
const ON_TEN_MEGABYTES = {
  written: (round) => ({
    path: `CodeSystem/large-${round}`,
    method: 'PUT',
    body: Buffer.from(JSON.stringify(codeSystemOf(round))),
    holds: `"code":"C${CONCEPTS - 1}"`,
  }),
  validated: (round) => ({
    path: 'CodeSystem/$validate',
    method: 'POST',
    body: Buffer.from(JSON.stringify({ ...codeSystemOf(round), count: CONCEPTS + 1 })),
    holds: 'CodeSystem.count',
  }),
  diffed: (round) => ({
    path: `CodeSystem/large-${round}/$artifact-diff?target=CodeSystem/large-${(round + 1) % ROUNDS}`,
    holds: 'Changed',
  }),
  'turned into XML': (round) => ({
    path: `CodeSystem/large-${round}?_format=xml`,
    holds: `<code value="C${CONCEPTS - 1}"/>`,
  }),
  packaged: (round) => ({
    path: `CodeSystem/large-${round}/$package?_format=application/tar%2Bgzip`,
    holds: `C${CONCEPTS - 1}`,
    decode: gunzipSync,
  }),
  imported: (round) => ({
    path: '$import',
    method: 'POST',
    type: 'application/fhir+ndjson',
    body: ndjsonOf(inventedBetween((round + 1) * 1000, (round + 2) * 1000)),
    holds: '{"name":"created","valueInteger":1000}',
  }),
};

const rowOf = (what, ms, detail) =>
  atMost(
    `Longest wait of a lookup while ${what}, against ${LIMIT_MS} ms`,
    ms / LIMIT_MS,
    1,
    `${ms.toFixed(0)} ms, ${detail}`,
  );

async function tenMegabyteRows({ base, token }, lookups) {
  const rows = [];
  for (const [what, requestOf] of Object.entries(ON_TEN_MEGABYTES)) {
    const [waits, times] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      const { path, holds, type, decode = (bytes) => bytes, ...request } = requestOf(round);
      const headers = {
        authorization: `Bearer ${token}`,
        'content-type': type ?? 'application/fhir+json',
      };
      const asking = timed({ url: `${base}/${path}`, headers, ...request });
      waits.push(await longestWaitDuring(asking, lookups));
      const { ms, bytes } = await asking;
      if (!decode(bytes).includes(holds))
        throw new Error(`A wrong answer to ${path}: ${bytes.subarray(0, 300)}`);
      times.push((ms / 1000).toFixed(1));
    }
    const detail = `over requests of ${times.join(', ')} s`;
    rows.push(rowOf(`10 MB is ${what}`, Math.max(...waits), detail));
  }
  return rows;
}

async function guideRows(server, lookups) {
  const rows = [];
  async function step(what, ...command) {
    const began = performance.now();
    const running = server.run(...command);
    const wait = await longestWaitDuring(running, lookups);
    rows.push(rowOf(what, wait, `over ${((performance.now() - began) / 1000).toFixed(0)} s`));
    return running;
  }
  await server.run('import', '--as-released', join(CORPUS, 'modelinfo'));
  const { changeSet } = await step('a guide is pushed and compiled', 'push', ECQM, ...ECQM_FLAGS);
  const { passed } = await step('its test cases run', 'test', changeSet);
  expectEqual('The number of cases that passed', passed, 379);
  await server.waiveFlawsOfEcqm(changeSet);
  expectEqual('The state', (await step('it is released', 'release', changeSet)).state, 'released');
  return rows;
}

export async function waitsBench() {
  const server = await startWithCommands();
  await loadLibraries(server, 0, LOOKED_UP);
  const lookups = [];
  for (const artifact of inventedBetween(0, LOOKED_UP, inventedLibrary))
    lookups.push(await exactLookupOf(server, artifact));
  const rows = await tenMegabyteRows(server, lookups);
  if (existsSync(ECQM)) rows.push(...(await guideRows(server, lookups)));
  else console.error('Skipped, needs ../shared: lookups while CQL compiles and tests run');
  await server.stop();
  return rows;
}
