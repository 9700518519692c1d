import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DataSource, type EntityManager } from 'typeorm';
import { messageOf } from '../../fhir/errors.js';
import {
  CannotOpenDatabase,
  commonOptions,
  type Backend,
  type ConnectionOptions,
} from './backend.js';
import { DRIVER } from './sqlite-driver.js';

const READERS = 2;
// 16 MB of pages. The log is copied into the database at 512 KB, and then cut back to that size.
const ROOM_TO_WRITE = [
  'cache_size = -16000',
  'wal_autocheckpoint = 128',
  'journal_size_limit = 524288',
];

async function connect(
  file: string,
  pragmas: string[],
  options?: ConnectionOptions,
): Promise<DataSource> {
  const source = new DataSource({
    type: 'sqlite',
    database: file,
    driver: DRIVER,
    ...commonOptions(options),
  });
  await source.initialize();
  try {
    for (const pragma of pragmas) await source.query(`PRAGMA ${pragma}`);
  } catch (error) {
    await source.destroy();
    throw error;
  }
  return source;
}

export const connectInMemory = (): Promise<DataSource> => connect(':memory:', []);

/** For a reader in another process than the server's, which takes no lock on the folder. */
export async function connectToRead(
  folder: string,
  options: ConnectionOptions,
): Promise<DataSource> {
  const file = join(folder, 'canonry.sqlite');
  if (!existsSync(file))
    throw new CannotOpenDatabase(`There is no database in ${folder}. Name its folder with --data.`);
  return connect(file, ['busy_timeout = 10000', 'query_only = ON'], options);
}

/** A second server would not hear of this one's writes. The system frees the lock on any exit. */
async function lockFolder(folder: string): Promise<DataSource> {
  const lock = await connect(join(folder, 'canonry.lock'), ['busy_timeout = 1000']);
  try {
    await lock.query('PRAGMA journal_mode = OFF');
    await lock.query('BEGIN EXCLUSIVE');
    return lock;
  } catch (error) {
    await lock.destroy();
    if (!messageOf(error).includes('SQLITE_BUSY')) throw error;
    throw new CannotOpenDatabase(
      `Another server is using ${folder}. Stop it, or give this one another folder with --data.`,
    );
  }
}

/**
 * TypeORM gives a data source one SQLite connection, on which overlapping transactions would see and
 * roll back each other's rows. So there is one for the writer, and readers have their own.
 */
export class SqliteBackend implements Backend {
  readonly dialect = 'sqlite';
  private turn = 0;

  private constructor(
    private readonly writer: DataSource,
    private readonly readers: DataSource[],
    private readonly lock?: DataSource,
  ) {}

  static async open(folder: string, options?: ConnectionOptions): Promise<SqliteBackend> {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return SqliteBackend.connect(folder, options, await lockFolder(folder));
  }

  /** Only for a process that holds the folder's lock. */
  static async connect(
    folder: string,
    options?: ConnectionOptions,
    lock?: DataSource,
  ): Promise<SqliteBackend> {
    const file = join(folder, 'canonry.sqlite');
    const patience = 'busy_timeout = 10000';
    const writer = await connect(
      file,
      [patience, 'journal_mode = WAL', 'synchronous = FULL', ...ROOM_TO_WRITE],
      options,
    );
    const readers = await Promise.all(
      Array.from({ length: READERS }, () => connect(file, [patience, 'query_only = ON'], options)),
    );
    return new SqliteBackend(writer, readers, lock);
  }

  reader(): EntityManager {
    this.turn = (this.turn + 1) % READERS;
    return (this.readers[this.turn] as DataSource).manager;
  }

  // TypeORM's own transactions lose count of their depth when SQLite rolls back by itself.
  async transact<T>(work: (manager: EntityManager) => Promise<T>): Promise<T> {
    const runner = this.writer.createQueryRunner();
    await runner.query('BEGIN IMMEDIATE');
    try {
      const result = await work(runner.manager);
      await runner.query('COMMIT');
      return result;
    } catch (error) {
      // After a full disk or an I/O error there is nothing left to roll back.
      await runner.query('ROLLBACK').catch(() => undefined);
      throw error;
    }
  }

  announce(): Promise<void> {
    return Promise.resolve();
  }

  async close(): Promise<void> {
    for (const source of [...this.readers, this.writer, this.lock]) await source?.destroy();
  }
}
