// Records in test/released what this release offers and stores, for later releases to be held to.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { schemaOf, startBuiltServer } from '../built-server.js';
import { CANONRY, inProject, run } from '../project.js';
import { flagsOf, migrationsOf, routesOf } from './surface.js';

const released = (...parts) => inProject('test', 'released', ...parts);
const writeLines = (name, lines) => writeFileSync(released(name), `${lines.join('\n')}\n`);

async function recordSurface() {
  const server = await startBuiltServer();
  writeFileSync(released('schema.graphql'), await schemaOf(server));
  writeLines('routes.txt', await routesOf(server.address));
  await server.stop();
  writeLines('flags.txt', flagsOf(inProject()));
  writeLines('migrations.txt', migrationsOf(inProject()));
}

async function recordData(folder) {
  const publicUrl = 'http://canonry.example.org';
  const server = await startBuiltServer({ samples: true, publicUrl });
  const { makeHistory } = await import('./sample-history.js');
  const history = await makeHistory(server.address, server.adminToken.secret);
  await server.stop();
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'answers.json'), JSON.stringify({ publicUrl, ...history }, null, 1));
  const database = readFileSync(join(server.data, 'canonry.sqlite'));
  writeFileSync(join(folder, 'canonry.sqlite.gz'), gzipSync(database));
  const backup = ['backup', '--data', server.data, '--out', join(folder, 'backup')];
  run(process.execPath, [CANONRY, ...backup]);
}

await recordSurface();
// One database for each stored format, named by its last migration. None is ever replaced.
const format = released('formats', /^\d+/.exec(migrationsOf(inProject()).at(-1))[0]);
if (!existsSync(format)) await recordData(format);
