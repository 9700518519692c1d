import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, inProject } from '../../support/command.js';

// `npm run lint` holds the sources to these rules. This shows that each rule can fail.
const FORBIDDEN = {
  'core-knows-no-api': ['core/artifacts/a', 'features/review/index'],
  'api-knows-no-feature': ['api/rest/a', 'features/review/index'],
  'core/storage-imports-point-down': ['core/storage/a', 'core/access/b'],
  'every-folder-has-a-layer': ['server/a', 'core/misc/b'],
  'features-import-one-another-through-index': ['features/kinds/one/a', 'features/kinds/two/b'],
  'the-server-imports-features-through-index': ['server/b', 'features/review/b'],
  'services-import-no-api-of-their-feature': ['features/review/a', 'features/review/rest/b'],
  'an-index-loads-its-api-on-demand': ['features/one/index', 'features/one/one-api.module'],
  'only-a-kind-imports-a-kind': ['features/two/a', 'features/kinds/one/index'],
  'no-cycles': ['fhir/a', 'fhir/b', 'fhir/a'],
};
const ALLOWED = [
  'features/kinds/one/rest/c',
  'features/kinds/one/c',
  'features/lifecycle/index',
  'api/rest/c',
  'core/binding/c',
];

test('each rule of the layout refuses its kind of import, even of a type, and no other', () => {
  const files = { 'tsconfig.json': { compilerOptions: { module: 'NodeNext' } } };
  for (const chain of [...Object.values(FORBIDDEN), ALLOWED]) {
    for (const [index, name] of chain.entries()) {
      const next =
        chain[index + 1] && `${'../'.repeat(name.split('/').length - 1)}${chain[index + 1]}.js`;
      files[`src/${name}.ts`] ??= 'export type It = string;\n';
      if (next) files[`src/${name}.ts`] += `import type { It as Next } from '${next}';\n`;
    }
  }
  const cwd = folderWith(files);
  symlinkSync(inProject('node_modules'), join(cwd, 'node_modules'), 'junction');
  const program = inProject('node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
  const flags = ['--config', inProject('.dependency-cruiser.cjs'), '--output-type', 'json'];
  const { violations } = JSON.parse(
    spawnSync(process.execPath, [program, 'src', ...flags], { cwd }).stdout,
  ).summary;

  const found = violations.map(({ rule, from }) => `${rule.name} ${from}`);
  expect(found).toEqual(
    expect.arrayContaining(
      Object.entries(FORBIDDEN).map(([rule, [from]]) => `${rule} src/${from}.ts`),
    ),
  );
  expect(violations.filter(({ from }) => ALLOWED.includes(from.slice(4, -3)))).toEqual([]);
});
