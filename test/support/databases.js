import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { IS_FULL } from './effort.js';
import { describeIf } from './skipping.js';

const POSTGRES = process.env.CANONRY_TEST_POSTGRES;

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

export async function queryPostgres(url, sql, parameters) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, parameters)).rows;
  } finally {
    await client.end();
  }
}

/** An empty database, and the way to be rid of it. */
export async function createPostgresDatabase() {
  const name = `canonry_${randomUUID().replaceAll('-', '')}`;
  await queryPostgres(POSTGRES, `CREATE DATABASE ${name}`);
  const url = Object.assign(new URL(POSTGRES), { pathname: `/${name}` }).href;
  return { url, drop: () => queryPostgres(POSTGRES, `DROP DATABASE ${name} WITH (FORCE)`) };
}
