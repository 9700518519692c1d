import { randomUUID } from 'node:crypto';
import pg from 'pg';

export const POSTGRES = process.env.CANONRY_TEST_POSTGRES;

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
