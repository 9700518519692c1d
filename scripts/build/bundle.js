// Most of a start is Node finding and reading some 3,000 modules. The command that users run is
// therefore the compiled server and its packages, joined into larger files that load on demand.
import { chmodSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { COMMAND } from './server.js';
import { filesUnder } from './stamps.js';

export const BUNDLE = 'dist/bundle';
const OWN_URL = 'import.meta.url';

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
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData === 'asking' || !resolveDir.includes('node_modules')) return undefined;
      const found = await build.resolve(path, { kind, resolveDir, pluginData: 'asking' });
      return found.errors.length > 0 ? { external: true } : found;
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
  ).set(COMMAND, 'main');

  await build({
    absWorkingDir: root,
    entryPoints: [...entries].map(([file, name]) => ({ in: file, out: name })),
    outdir: BUNDLE,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    // TypeORM asks for it as it loads, to find configuration files that Canonry does not have.
    define: { __dirname: 'import.meta.dirname' },
    // Nest, GraphQL and the migrations go by the names of classes.
    keepNames: true,
    external: LEFT_IN_NODE_MODULES,
    banner: { js: REQUIRE_FOR_COMMONJS },
    plugins: [leaveOutUninstalled, pointAtEntries(root, entries)],
    logLevel: 'error',
  });
  chmodSync(join(root, BUNDLE, 'main.js'), 0o755);
}
