// Turns docs/schema.graphql into the types that the web app's queries are checked against.
import { statSync } from 'node:fs';
import { inProject, run } from './project.js';

const changedAt = (path) => statSync(inProject(path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('.generated/graphql-env.d.ts') <= changedAt('docs/schema.graphql')) {
  run(process.execPath, [
    inProject('node_modules/gql.tada/bin/cli.js'),
    'generate-output',
    '--tsconfig',
    inProject('web/app/tsconfig.json'),
  ]);
}
