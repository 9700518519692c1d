// Only `bundle` reads another step's output. Each loads its packages only when it runs: that keeps
// the check quick, and lets this file load before anything is installed.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { inProject } from '../project.js';
import { bundle, BUNDLE } from './bundle.js';
import { serverStep } from './server.js';
import { runIfStale } from './stamps.js';

const TOOLS = ['package-lock.json', 'scripts/build/steps.js'];

const remove = (path) => rmSync(inProject(path), { recursive: true, force: true });

/** A step that starts from nothing each time. */
const cleanStep = ({ inputs, outputs, run }) => ({
  inputs: [...inputs, ...TOOLS],
  outputs,
  run() {
    outputs.forEach(remove);
    return run();
  },
});

export const STEPS = {
  server: serverStep(inProject(), [
    ...TOOLS,
    'scripts/build/server.js',
    'scripts/build/swcrc.json',
  ]),

  bundle: cleanStep({
    inputs: ['dist/src', 'dist/migrations', 'scripts/build'],
    outputs: [BUNDLE],
    run: () => bundle(inProject()),
  }),

  definitions: cleanStep({
    inputs: ['scripts/definitions'],
    outputs: ['dist/definitions'],
    async run() {
      const { distillDefinitions } = await import('../definitions/distill.js');
      distillDefinitions(inProject('dist/definitions'));
    },
  }),

  types: cleanStep({
    inputs: ['src/client', 'src/contract', 'src/fhir', 'tsconfig.json', 'scripts/build/types.js'],
    outputs: ['dist/types'],
    async run() {
      const { writeTypes } = await import('./types.js');
      writeTypes(inProject(), 'dist/types');
    },
  }),

  web: cleanStep({
    // The Vite config refuses an import from elsewhere in src, which would be missed here.
    inputs: ['web/app', 'web/vite.config.js', 'tsconfig.json', 'src/fhir'],
    outputs: ['dist/web'],
    async run() {
      const { build } = await import('vite');
      await build({ configFile: inProject('web/vite.config.js'), logLevel: 'error' });
    },
  }),

  'api-pages': cleanStep({
    inputs: ['web/graphiql', 'web/openapi'],
    outputs: ['dist/graphiql', 'dist/openapi'],
    async run() {
      const { build } = await import('esbuild');
      await build({
        entryPoints: [inProject('web/graphiql/index.html'), inProject('web/graphiql/main.js')],
        outdir: inProject('dist/graphiql'),
        loader: { '.html': 'copy' },
        bundle: true,
        minify: true,
        logLevel: 'error',
      });
      cpSync(inProject('web/openapi'), inProject('dist/openapi'), { recursive: true });
      for (const file of ['swagger-ui-bundle.js', 'swagger-ui.css', 'LICENSE', 'NOTICE']) {
        cpSync(inProject('node_modules/swagger-ui-dist', file), inProject('dist/openapi', file));
      }
    },
  }),

  // The types that the web app's queries are checked against.
  'web-types': cleanStep({
    inputs: ['docs/schema.graphql', 'web/app/tsconfig.json'],
    outputs: ['.generated/graphql-env.d.ts'],
    run() {
      const cli = inProject('node_modules/gql.tada/bin/cli.js');
      const args = [cli, 'generate-output', '--tsconfig', inProject('web/app/tsconfig.json')];
      execFileSync(process.execPath, args, { cwd: inProject(), stdio: ['ignore', 2, 2] });
    },
  }),
};

/** All of dist is shipped, so it holds only what a step writes. */
function removeStrays() {
  const owned = Object.values(STEPS).flatMap(({ outputs }) => outputs);
  const found = existsSync(inProject('dist')) ? readdirSync(inProject('dist')) : [];
  found
    .map((name) => `dist/${name}`)
    .filter((path) => !owned.includes(path))
    .forEach(remove);
}

/** Runs those of the named steps that are stale. Says whether any ran. */
export async function build(names = Object.keys(STEPS), report = console.error) {
  removeStrays();
  let ran = false;
  for (const name of names) {
    const began = performance.now();
    if (!(await runIfStale(inProject(), name, STEPS[name]))) continue;
    report(`Built ${name} in ${((performance.now() - began) / 1000).toFixed(1)} s.`);
    ran = true;
  }
  return ran;
}
