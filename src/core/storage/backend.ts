import {
  EntitySchema,
  MigrationExecutor,
  type DataSourceOptions,
  type EntityManager,
  type Logger,
  type QueryRunner,
} from 'typeorm';
import { MIGRATIONS } from '../../../migrations/index.js';
import type { Settings } from '../../settings.js';
import type { Transaction } from './session.js';
import type { Dialect } from './sql.js';

/** What differs between SQLite and PostgreSQL. */
export interface Backend {
  readonly dialect: Dialect;
  /** Sees what is committed, and nothing else. */
  reader(): EntityManager;
  /** Runs `work` in a transaction, while no other instance is in one. */
  transact<T>(work: (manager: EntityManager) => Promise<T>): Promise<T>;
  /** Tells the other instances, on commit, what the transaction changed. */
  announce(transaction: Transaction): Promise<void>;
  /** Whether a server is using it too. Left out where opening it has ruled that out. */
  isShared?(): Promise<boolean>;
  close(): Promise<void>;
}

/** A reason not to start, written for the person who started the server. */
export class CannotOpenDatabase extends Error {}

/** For messages. A PostgreSQL address may hold a password. */
export const placeOf = ({ data, database }: Settings): string =>
  database === undefined ? `the database in ${data}` : 'the PostgreSQL database';

export interface ConnectionOptions {
  /** Those that the caller uses. A backup reads tables as they are, and needs none. */
  entities?: readonly EntitySchema[];
  logSql?: (sql: string) => void;
}

export function commonOptions({ entities = [], logSql }: ConnectionOptions = {}): Pick<
  DataSourceOptions,
  'entities' | 'migrations' | 'logger'
> {
  const ignore = () => undefined;
  // Parameters are never logged: they hold content and token hashes.
  const logger: Logger = {
    logQuery: (sql) => logSql?.(sql),
    logQueryError: ignore,
    logQuerySlow: ignore,
    logSchemaBuild: ignore,
    logMigration: ignore,
    log: ignore,
  };
  return { entities: [...entities], migrations: MIGRATIONS, logger };
}

/** Refuses the work of a newer release by the name of its migration. */
export function demandKnown(migrations: readonly string[], what: 'database' | 'backup'): void {
  const unknown = migrations.find((name) => !MIGRATIONS.some((known) => known.name === name));
  if (unknown === undefined) return;
  throw new CannotOpenDatabase(
    `This ${what} was written by a newer Canonry: it has the migration ${unknown}. Upgrade Canonry.`,
  );
}

/** Brings the schema up to date, or as far as `only` goes, inside the caller's transaction. */
export async function migrate(runner: QueryRunner, only?: readonly string[]): Promise<void> {
  const executor = new MigrationExecutor(runner.connection, runner);
  const executed = await executor.getExecutedMigrations();
  demandKnown(
    executed.map(({ name }) => name),
    'database',
  );
  for (const migration of await executor.getPendingMigrations())
    if (only?.includes(migration.name) ?? true) await executor.executeMigration(migration);
}
