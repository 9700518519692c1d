// What must hold of Canonry, however it was installed.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createInterface } from 'node:readline';

const SAMPLE = 'http://example.org/hydration/Library/HydrationCheck';

export function checkNoHl7Packages(folder) {
  const paths = readdirSync(folder, { recursive: true });
  assert.ok(
    paths.some((path) => path.endsWith('node_sqlite3.node')),
    'SQLite was not built',
  );
  assert.deepEqual(
    paths.filter((path) => /node_modules.hl7\.[\w.]+$/.test(path)),
    [],
  );
}

async function checkPages(get) {
  for (const page of ['/', '/graphiql', '/docs']) {
    const response = await get(page, { headers: { accept: 'text/html' } });
    assert.match(response.headers.get('content-type'), /^text\/html/, `${page} is no page`);
    const scripts = [...(await response.text()).matchAll(/<script[^>]* src="([^"]+)"/g)];
    assert.ok(scripts.length > 0, `${page} has no script`);
    for (const [, source] of scripts) {
      const script = await get(new URL(source, response.url));
      assert.match(script.headers.get('content-type'), /javascript/, `${source} is no script`);
      assert.notEqual(await script.text(), '');
    }
  }
}

/** Between them, these need the database, each release's definitions, and both workers. */
async function checkAnswers(get) {
  const json = async (...request) => (await get(...request)).json();
  const library = await json(`/fhir/r4/$resolve?canonical=${SAMPLE}`);
  assert.equal(library.version, '1.0.10');
  const compiled = await json(`/fhir/r4/Library/${library.id}/$compile`);
  assert.ok(compiled.content.some(({ contentType }) => contentType === 'application/elm+json'));
  const compared = await json('/fhir/r4/$compare-versions?version1=1&version2=2&expression=1');
  assert.equal(compared.resourceType, 'Parameters');
  for (const fhir of ['r4', 'r4b', 'r5']) {
    const { issue } = await json(`/fhir/${fhir}/Library/$validate`, {
      method: 'POST',
      headers: { 'content-type': 'application/fhir+json' },
      body: JSON.stringify({ resourceType: 'Library', status: 'unheard', type: { text: 'Any' } }),
    });
    assert.ok(issue.some(({ expression }) => expression?.[0] === 'Library.status'));
  }
}

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const address = /listening on (\S+)/.exec(line)?.[1];
    if (address !== undefined) return address;
  }
  throw new Error('The server ended before it listened');
}

/** Starts a command that serves the samples, tries it, and stops it. */
export async function checkServed([command, ...args], options, checkMore = () => {}) {
  const server = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  try {
    const address = await addressOf(server);
    async function get(path, init) {
      const response = await fetch(new URL(path, address), init);
      if (!response.ok) assert.fail(`${path} gave ${response.status}: ${await response.text()}`);
      return response;
    }
    await checkPages(get);
    await checkAnswers(get);
    await checkMore(address);
  } finally {
    server.kill('SIGTERM');
  }
  assert.deepEqual(await exited, [0, null]);
}
