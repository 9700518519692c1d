// Joins the server into one classic script, for src/server/script/run-script.ts. The script is a
// function that gives its entries, and a module in it is evaluated only when it is imported.
import { isBuiltin } from 'node:module';

export const SCRIPT = 'server.script.js';

/** A script has no import statement, so what is not bundled is loaded by a CommonJS module. */
const requireExternals = (externals) => ({
  name: 'require-externals',
  setup(build) {
    const namespace = 'required';
    build.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
      kind === 'import-statement' && (isBuiltin(path) || externals.includes(path))
        ? { path, namespace }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
});

/** Only a sandbox's worker loads a task's module, and it does so from the other files. */
const leaveOutTasks = {
  name: 'leave-out-tasks',
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ kind, importer }) =>
      kind === 'dynamic-import' && importer.endsWith('sandbox-tasks.js')
        ? { external: true }
        : undefined,
    );
  },
};

/** V8 keeps a source with no other character at one byte for each. esbuild leaves some in patterns. */
const inAscii = (code) =>
  code.replace(/[^\0-\x7f]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);

/**
 * To keep names, esbuild redefines one on every closure that is made, which slows each request. An
 * arrow needs no name, and a declared function has its own unless esbuild has renamed it.
 */
function withoutNeedlessNaming(code) {
  const needless =
    /\b__name\((?=\s*(?:(?:async\s*)?(?:\([^()]*\)|[\w$]+)\s*=>|([\w$]+),\s*"\1"\)))/g;
  if (!needless.test(code)) throw new Error("esbuild's helper for names has changed");
  return `const __unnamed=(closure)=>closure;${code.replace(needless, '__unnamed(')}`;
}

/** `entries` maps files to their names. Gives the script's text. */
export async function buildScript(options, entries) {
  const { build } = await import('esbuild');
  const loaders = [...entries].map(([file, name]) => `'${name}': () => import('./${file}')`);
  const { outputFiles } = await build({
    ...options,
    stdin: { contents: `scriptEntries = { ${loaders} };`, resolveDir: options.absWorkingDir },
    plugins: [requireExternals(options.external), leaveOutTasks, ...options.plugins],
    define: { __dirname: '"."', 'import.meta.url': 'scriptUrl' },
    // Cached bytecode forgets how to import.
    supported: { 'dynamic-import': false, 'import-meta': false },
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    write: false,
  });
  // Nest knows a class by the space in its text.
  const body = inAscii(withoutNeedlessNaming(outputFiles[0].text)).replaceAll(
    '=class{',
    '=class {',
  );
  return `(async function (require, scriptUrl) {'use strict'; let scriptEntries;\n${body}\nreturn scriptEntries; })`;
}
