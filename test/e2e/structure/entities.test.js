import { execFileSync } from 'node:child_process';
import { inProject } from '../../support/command.js';

// The list of entities loads Nest, so it is read in a process of its own.
const PROGRAM = `
  import { migrate } from './dist/src/core/storage/backend.js';
  import { connectInMemory } from './dist/src/core/storage/sqlite.js';
  import { ENTITIES } from './dist/src/server/services.module.js';

  const source = await connectInMemory();
  await migrate(source.createQueryRunner());
  const migrated = await source.query(
    "SELECT t.name || '.' || c.name || IIF(c.[notnull] OR c.pk, '', '?') AS name " +
    "FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'");
  const declared = ENTITIES.flatMap(({ options }) => Object.entries(options.columns).map(
    ([property, { name = property, nullable }]) => options.name + '.' + name + (nullable ? '?' : '')));
  console.log(JSON.stringify({ declared, migrated: migrated.map(({ name }) => name) }));
`;

/** The full-text table has other columns in each database, and the rest are not Canonry's. */
const WITHOUT_ENTITY = /^(search_text|sqlite_|migrations\.)/;

test('every table has an entity with its columns, and they agree on which may be null', () => {
  const { declared, migrated } = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM], { cwd: inProject() }),
  );
  expect(declared).toContain('resource.url?');
  expect(declared.sort()).toEqual(migrated.filter((name) => !WITHOUT_ENTITY.test(name)).sort());
});
