// Most of a start is Node finding and reading some 3,000 modules. The command that users run is
// therefore the compiled server and its packages, joined into larger files that load on demand.
// `canonry serve` and its threads need nearly all of them, and run from one script instead.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join, relative } from 'node:path';
import { buildScript, SCRIPT } from './script.js';
import { COMMAND } from './server.js';
import { filesUnder } from './stamps.js';
import { leaveOutUnused } from './unused.js';

export const BUNDLE = 'dist/bundle';
const OWN_URL = 'import.meta.url';
const LAUNCHER = 'dist/src/server/script/run-script.js';

/** These load files that lie beside them, or must run before all else. Each is a direct dependency. */
const LEFT_IN_NODE_MODULES = [
  '@cqframework/cql',
  'jsonc-parser',
  'piscina',
  'reflect-metadata',
  'sqlite3',
];

const REQUIRE_FOR_COMMONJS =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

/** Nest and TypeORM name many packages that they load only if asked to. */
const leaveOutUninstalled = {
  name: 'leave-out-uninstalled',
  setup(build) {
    const isInstalled = (name, folder) =>
      createRequire(join(folder, 'index.js'))
        .resolve.paths(`${name}/`)
        .some((modules) => existsSync(join(modules, name)));
    build.onResolve({ filter: /^[^./#]/ }, ({ path, resolveDir }) => {
      if (!resolveDir.includes('node_modules') || isBuiltin(path)) return undefined;
      const [name] = /^(@[^/]+\/)?[^/]+/.exec(path);
      return isInstalled(name, resolveDir) ? undefined : { external: true };
    });
  },
};

/** A file that knows its own URL may be loaded by it, in another thread, so it gets an entry. */
const pointAtEntries = (root, entries) => ({
  name: 'point-at-entries',
  setup(build) {
    build.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const name = entries.get(relative(root, path).replaceAll('\\', '/'));
      if (name === undefined) return undefined;
      const url = `new URL('./${name}.js', ${OWN_URL}).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll(OWN_URL, url) };
    });
  },
});

const runFromScript = (name) =>
  `(await import('./run-script.js')).runScript(new URL('./${SCRIPT}', ${OWN_URL}), '${name}')`;

const MAIN = `#!/usr/bin/env node
if (process.argv[2] === 'serve') await ${runFromScript('commands')};
else await import('./commands.js');
`;

/** Reads the output of the server step. */
export async function bundle(root) {
  const { build } = await import('esbuild');
  const knowsItsUrl = (file) =>
    file.endsWith('.js') && readFileSync(join(root, file), 'utf8').includes(OWN_URL);
  const entryName = (file) => file.slice('dist/src/'.length, -'.js'.length).replaceAll('/', '.');
  const entries = new Map(
    filesUnder(root, 'dist/src')
      .filter(knowsItsUrl)
      .map((file) => [file, entryName(file)]),
  ).set(COMMAND, 'commands');
  const threads = new Map([...entries].filter(([file]) => file.startsWith('dist/src/server/')));

  const options = {
    absWorkingDir: root,
    bundle: true,
    format: 'esm',
    platform: 'node',
    // TypeORM asks for it as it loads, to find configuration files that Canonry does not have.
    define: { __dirname: 'import.meta.dirname' },
    // Nest, GraphQL and the migrations go by the names of classes.
    keepNames: true,
    external: LEFT_IN_NODE_MODULES,
    plugins: [leaveOutUninstalled, leaveOutUnused, pointAtEntries(root, entries)],
    logLevel: 'error',
  };
  const [script] = await Promise.all([
    buildScript(options, new Map([[COMMAND, 'commands'], ...threads])),
    build({
      ...options,
      entryPoints: [...entries]
        .filter(([file]) => !threads.has(file))
        .map(([file, name]) => ({ in: file, out: name })),
      outdir: BUNDLE,
      splitting: true,
      banner: { js: REQUIRE_FOR_COMMONJS },
    }),
    build({ ...options, entryPoints: [LAUNCHER], outdir: BUNDLE }),
  ]);
  const write = (name, text, mode) => writeFileSync(join(root, BUNDLE, name), text, { mode });
  write(SCRIPT, script);
  write('main.js', MAIN, 0o755);
  for (const name of threads.values())
    write(`${name}.js`, `export default (await ${runFromScript(name)}).default;\n`);
}
