import { CannotOpenDatabase, demandKnown, migrate } from '../../core/storage/backend.js';
import { Session } from '../../core/storage/session.js';
import { connectInMemory } from '../../core/storage/sqlite.js';

export interface Table {
  name: string;
  columns: string[];
  /** Its primary key, if it has one. */
  key: string[];
  /** The columns that may hold megabytes. */
  large: string[];
}

/**
 * The search index differs between the databases. A start that misses its marker builds it again.
 * The compiler's results are made again when they are asked for.
 */
const NOT_KEPT = /^(search_\w+|compiler_result|sqlite_\w+|migrations)$/;
export const SEARCH_MARKER = 'search-index';

const TABLE_NAMES = {
  sqlite: "SELECT name FROM sqlite_master WHERE type = 'table'",
  postgres: 'SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()',
};

const namesOf = (rows: { name: string }[]): string[] => rows.map(({ name }) => name);

/** Those that have run on a database, oldest first. One of a newer release is refused. */
export async function migrationsOf(session: Session): Promise<string[]> {
  const tables = namesOf(await session.select(TABLE_NAMES[session.dialect]));
  if (!tables.includes('migrations')) return [];
  const migrations = namesOf(await session.select('SELECT name FROM migrations ORDER BY id'));
  demandKnown(migrations, 'database');
  return migrations;
}

export async function demandMigrations(session: Session): Promise<string[]> {
  const migrations = await migrationsOf(session);
  if (migrations.length > 0) return migrations;
  throw new CannotOpenDatabase('Canonry has never run on this database.');
}

async function described(model: Session, name: string): Promise<Table> {
  const columns = await model.select<{ name: string; type: string; pk: number }>(
    'SELECT name, type, pk FROM pragma_table_info(?)',
    [name],
  );
  return {
    name,
    columns: namesOf(columns),
    key: namesOf(columns.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk)),
    large: namesOf(columns.filter(({ type }) => /^(TEXT|BLOB)$/i.test(type))),
  };
}

async function tablesOf(model: Session): Promise<Table[]> {
  const [met, tables] = [new Set<string>(), [] as Table[]];
  async function visit(name: string): Promise<void> {
    if (met.has(name) || NOT_KEPT.test(name)) return;
    met.add(name);
    const sql = 'SELECT "table" AS name FROM pragma_foreign_key_list(?)';
    for (const parent of namesOf(await model.select(sql, [name]))) await visit(parent);
    tables.push(await described(model, name));
  }
  for (const name of namesOf(await model.select(TABLE_NAMES.sqlite))) await visit(name);
  return tables;
}

/**
 * What a backup holds, each table after those that it refers to. They are learnt by running the
 * migrations in memory, so no list can fall behind, and others' tables in PostgreSQL are left alone.
 */
export async function tablesMadeBy(migrations: readonly string[]): Promise<Table[]> {
  const source = await connectInMemory();
  try {
    await migrate(source.createQueryRunner(), migrations);
    return await tablesOf(new Session(source.manager, 'sqlite'));
  } finally {
    await source.destroy();
  }
}
