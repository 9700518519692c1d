// What programs rely on, as lines of text. A later release may add lines, and must keep these.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const getJson = async (url) => (await fetch(url)).json();

/** Each route, and each parameter of each operation. */
export async function routesOf(address) {
  const { paths } = await getJson(`${address}/docs/openapi.json?forms=all`);
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  const { rest } = await getJson(`${address}/fhir/r5/metadata`);
  const operations = [rest[0], ...rest[0].resource].flatMap(({ operation = [] }) => operation);
  const parameters = [];
  for (const url of new Set(operations.map(({ definition }) => definition))) {
    const { code, parameter = [] } = await getJson(url);
    parameters.push(...parameter.map(({ use, name, min }) => `$${code} ${use} ${name} ${min}`));
  }
  return [...routes, ...parameters].sort();
}

/** Each command, and each of its flags, by its own help. */
export function flagsOf(root, command = []) {
  const help = execFileSync(
    process.execPath,
    [join(root, 'dist/bundle/main.js'), ...command, '--help'],
    { encoding: 'utf8' },
  );
  // The commands come after the options, under one heading or several.
  const [, options, commands] = /\nOptions:\n([^]*?)(?:\n\n|$)([^]*)/.exec(help);
  const flags = options.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm);
  const below = commands.match(/(?<=^ {2})(?!help)\w[\w-]*/gm) ?? [];
  return [
    ...flags.map((flag) => ['canonry', ...command, flag].join(' ')),
    ...below.flatMap((name) => flagsOf(root, [...command, name])),
  ].sort();
}

/** Each migration with the digest of its source, whatever line ends a checkout gave it. */
export function migrationsOf(root) {
  return readdirSync(join(root, 'migrations'))
    .filter((name) => /^\d/.test(name))
    .map((name) => {
      const source = readFileSync(join(root, 'migrations', name), 'utf8').replaceAll('\r', '');
      return `${name} ${createHash('sha256').update(source).digest('hex')}`;
    });
}
