import { chmodSync, cpSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { digestOfSources, markBuilt } from './build-stamp.js';
import { buildWebApp } from './build-web.js';
import { distillDefinitions } from './definitions/distill.js';
import { inProject, run } from './project.js';

console.error('Building Canonry.');
const digest = digestOfSources();
rmSync(inProject('dist'), { recursive: true, force: true });

run(process.execPath, [inProject('node_modules/typescript/bin/tsc')]);
chmodSync(inProject('dist/src/cli/main.js'), 0o755);

distillDefinitions(inProject('dist/definitions'));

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

await buildWebApp();
await import('./web-types.js');

markBuilt(digest);
