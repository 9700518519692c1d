import { join } from 'node:path';
import sqlite3 from 'sqlite3';
import { queryPostgres } from './databases.js';

/** Runs a statement on a test server's database, behind its back. */
export function runSql(server, sql) {
  if (server.postgres) return queryPostgres(server.postgres.url, sql);
  const database = new sqlite3.Database(join(server.data, 'canonry.sqlite'));
  return new Promise((resolve, reject) =>
    database.run(sql, (error) =>
      database.close(() => (error ? reject(new Error(error.message)) : resolve())),
    ),
  );
}

/** The rows of a query on a test server's database. */
export function selectSql(server, sql) {
  if (server.postgres) return queryPostgres(server.postgres.url, sql);
  const database = new sqlite3.Database(join(server.data, 'canonry.sqlite'));
  return new Promise((resolve, reject) =>
    database.all(sql, (error, rows) =>
      database.close(() => (error ? reject(new Error(error.message)) : resolve(rows))),
    ),
  );
}
