import type { DataSource, QueryRunner } from 'typeorm';
import { messageOf } from '../../fhir/errors.js';
import type { Settings } from '../../settings.js';
import { CannotOpenDatabase, placeOf, type Backend, type ConnectionOptions } from './backend.js';
import { ChangeFeed } from './change-feed.js';
import { Database } from './database.js';
import type { Dialect } from './sql.js';

const BEGIN = { sqlite: 'BEGIN', postgres: 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY' };

async function connect(
  { data, database }: Settings,
  options: ConnectionOptions,
): Promise<DataSource> {
  if (database === undefined) return (await import('./sqlite.js')).connectToRead(data, options);
  const postgres = await import('./postgres.js');
  return postgres.connect((await postgres.settledAddress(database, data)).address, options);
}

function backendOf(source: DataSource, runner: QueryRunner, dialect: Dialect): Backend {
  const refuse = () => Promise.reject(new Error('A snapshot cannot be written to'));
  return {
    dialect,
    reader: () => runner.manager,
    transact: refuse,
    announce: refuse,
    close: () => runner.release().then(() => source.destroy()),
  };
}

/** Gives `work` the database as it is now, whatever servers write meanwhile. It migrates nothing. */
export async function withSnapshot<T>(
  settings: Settings,
  options: ConnectionOptions,
  work: (snapshot: Database) => Promise<T>,
): Promise<T> {
  const source = await connect(settings, options).catch((error: unknown) => {
    if (error instanceof CannotOpenDatabase) throw error;
    throw new CannotOpenDatabase(`Cannot open ${placeOf(settings)}: ${messageOf(error)}`);
  });
  const dialect = settings.database === undefined ? 'sqlite' : 'postgres';
  const runner = source.createQueryRunner();
  const snapshot = new Database(backendOf(source, runner, dialect), new ChangeFeed());
  try {
    await runner.query(BEGIN[dialect]);
    return await work(snapshot);
  } finally {
    await snapshot.close();
  }
}
