// The built server in this process, for scripts that ask it about itself.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  buildClientSchema,
  getIntrospectionQuery,
  lexicographicSortSchema,
  printSchema,
} from 'graphql';
import { build } from './build/steps.js';
import './ensure-installed.js';

await build();
const { startServer } = await import('../dist/src/server/server.js');
const { Settings } = await import('../dist/src/settings.js');

/** Its data folder lasts until this process ends. */
export async function startBuiltServer(flags = {}) {
  const data = mkdtempSync(join(tmpdir(), 'canonry-script-'));
  process.on('exit', () => rmSync(data, { recursive: true }));
  const settings = Object.assign(new Settings(), { port: 0, data }, flags);
  return { ...(await startServer(settings, () => undefined)), data };
}

export async function schemaOf({ address }) {
  const response = await fetch(`${address}/graphql`, {
    method: 'POST',
    body: JSON.stringify({ query: getIntrospectionQuery() }),
  });
  const schema = buildClientSchema((await response.json()).data);
  return `${printSchema(lexicographicSortSchema(schema))}\n`;
}
