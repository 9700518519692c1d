import { IS_FULL } from './effort.js';
import { POSTGRES } from './postgres.js';
import { describeIf } from './skipping.js';

export { createPostgresDatabase, queryPostgres } from './postgres.js';

export const describeWithPostgres = describeIf(
  POSTGRES,
  'needs PostgreSQL, at the address in CANONRY_TEST_POSTGRES',
);

/** Runs the same tests on SQLite and on PostgreSQL. `body` gets `sqlite` or `postgres`. */
export function describeOnBothDatabases(name, body) {
  describe(`${name}, on SQLite`, () => body('sqlite'));
  describeWithPostgres(`${name}, on PostgreSQL`, () => body('postgres'));
}

/** For slow tests whose queries other tests also run on PostgreSQL. Only a full run uses both. */
export function describeOnSqliteUnlessFull(name, body) {
  if (IS_FULL) describeOnBothDatabases(name, body);
  else describe(`${name}, on SQLite`, () => body('sqlite'));
}
