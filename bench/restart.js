import { existsSync } from 'node:fs';
import {
  atLeast,
  CORPUS,
  interleaved,
  startBaseline,
  startCanonry,
  temporaryFolder,
} from './support.js';

const LIBRARY = 'ColorectalCancerScreeningsFHIR';
const IMPORTS = ['modelinfo', 'ecqm-2021/library'].flatMap((folder) => [
  '--import',
  `${CORPUS}/${folder}`,
]);

const IS_WHOLE = {
  compile: ({ content = [] }) =>
    content.some(({ contentType, hash }) => contentType === 'application/elm+json' && hash),
  'review-status': ({ parameter = [] }) => parameter.some(({ name }) => name === 'gate'),
};

async function ask(server, path, resource) {
  const began = performance.now();
  const response = await fetch(`${server.base}/${path}`, {
    method: resource ? 'PUT' : 'GET',
    headers: { authorization: `Bearer ${server.token}`, 'content-type': 'application/fhir+json' },
    body: resource && JSON.stringify(resource),
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${path} failed: ${text.slice(0, 300)}`);
  return { text, ms: performance.now() - began };
}

/** Asks each operation once of a real draft. Gives a way to time it as the first request after a start. */
async function prepared(start) {
  const data = temporaryFolder();
  const first = await start(data, ...IMPORTS);
  const { entry } = JSON.parse((await ask(first, `Library?name:exact=${LIBRARY}`)).text);
  const [{ resource }, id] = [entry[0], 'draft'];
  await ask(first, `Library/${id}`, {
    ...resource,
    id,
    url: `http://example.org/bench/Library/${LIBRARY}`,
    status: 'draft',
  });
  const answers = {};
  for (const [operation, isWhole] of Object.entries(IS_WHOLE)) {
    answers[operation] = (await ask(first, `Library/${id}/$${operation}`)).text;
    if (!isWhole(JSON.parse(answers[operation]))) throw new Error(`A wrong $${operation}`);
  }
  await first.stop();
  return async (operation) => {
    const server = await start(data);
    const { text, ms } = await ask(server, `Library/${id}/$${operation}`);
    await server.stop();
    if (text !== answers[operation]) throw new Error(`$${operation} differs after a restart`);
    return ms;
  };
}

export async function restartBench() {
  if (!existsSync(CORPUS)) {
    console.error('Skipped, needs ../shared: restart');
    return [];
  }
  const sides = [await prepared(startCanonry), await prepared(startBaseline)];
  const rows = [];
  for (const operation of Object.keys(IS_WHOLE)) {
    const [ours, before] = await interleaved(sides.map((msOf) => () => msOf(operation)));
    rows.push(
      atLeast(
        `$${operation} of unchanged CQL after a restart, times as fast as the last release`,
        before / ours,
        10,
        `${Math.round(ours)} against ${Math.round(before)} ms`,
      ),
    );
  }
  return rows;
}
