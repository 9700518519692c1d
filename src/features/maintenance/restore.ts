import type { QueryRunner } from 'typeorm';
import { demandKnown, migrate, placeOf } from '../../core/storage/backend.js';
import { Database } from '../../core/storage/database.js';
import type { Transaction } from '../../core/storage/session.js';
import { messageOf } from '../../fhir/errors.js';
import type { Settings } from '../../settings.js';
import type { RowCounts } from './backup.js';
import { readBackup } from './backup-file.js';
import type { Entry, Header, TableStart } from './backup-format.js';
import { migrationsOf, SEARCH_MARKER, tablesMadeBy } from './tables.js';

/** Reads it all, so that damage is named as such, and before the database is touched. */
async function checkedHeaderOf(file: string): Promise<Header> {
  let first: Entry | undefined;
  for await (const entry of readBackup(file)) first ??= entry;
  const header = first as Header;
  demandKnown(header.migrations, 'backup');
  return header;
}

/** The tables that a start fills by itself. */
const FILLED_AT_START = ['marker', 'signing_key'];

/** A database on which a server has only started counts as empty. */
async function demandEmpty(transaction: Transaction, header: Header): Promise<void> {
  const migrations = await migrationsOf(transaction);
  const tables = await tablesMadeBy(migrations);
  for (const { name } of tables.filter((table) => !FILLED_AT_START.includes(table.name))) {
    if ((await transaction.select(`SELECT 1 FROM ${name} LIMIT 1`)).length > 0)
      throw new Error(`it is not empty: its table ${name} has rows. Restore into a new one.`);
  }
  if (migrations.length > header.migrations.length)
    throw new Error("its tables are newer than the backup's. Restore into a new one.");
}

async function insertAll(transaction: Transaction, file: string): Promise<RowCounts> {
  const counts: RowCounts = {};
  let into: TableStart | undefined;
  for await (const entry of readBackup(file)) {
    if (Array.isArray(entry) && into !== undefined) {
      await transaction.insertMany(into.table, into.columns, [entry]);
      counts[into.table] = (counts[into.table] ?? 0) + 1;
    } else if ('table' in entry) {
      // Rows must follow those that they refer to.
      await transaction.settle();
      into = entry;
      counts[into.table] = 0;
    }
  }
  await transaction.settle();
  return counts;
}

/** PostgreSQL's sequences, unlike SQLite's, take no notice of keys that were given to it. */
async function advanceSequences(transaction: Transaction, counts: RowCounts): Promise<void> {
  const serials = await transaction.select<{ owner: string; name: string }>(
    `SELECT table_name AS owner, column_name AS name FROM information_schema.columns
     WHERE table_schema = current_schema() AND (column_default LIKE 'nextval(%' OR is_identity = 'YES')`,
  );
  for (const { owner, name } of serials.filter((serial) => counts[serial.owner])) {
    await transaction.run(
      `SELECT setval(pg_get_serial_sequence('${owner}', '${name}'), MAX(${name})) FROM ${owner}`,
    );
  }
}

/** Fills an empty database in one transaction, which also makes its tables. */
export async function restore(settings: Settings, file: string): Promise<RowCounts> {
  const header = await checkedHeaderOf(file);
  const database = await Database.openAlone(settings);
  try {
    return await database.write(async (transaction) => {
      const runner = transaction.manager.queryRunner as QueryRunner;
      await demandEmpty(transaction, header);
      // The rows go into the tables as they were then, and later migrations carry them on.
      await migrate(runner, header.migrations);
      for (const { name } of await tablesMadeBy(header.migrations))
        if (FILLED_AT_START.includes(name)) await transaction.run(`DELETE FROM ${name}`);
      const counts = await insertAll(transaction, file);
      await transaction.run('DELETE FROM marker WHERE name = ?', [SEARCH_MARKER]);
      if (transaction.dialect === 'postgres') await advanceSequences(transaction, counts);
      await migrate(runner);
      return counts;
    });
  } catch (error) {
    throw new Error(`Nothing was restored into ${placeOf(settings)}: ${messageOf(error)}`, {
      cause: error,
    });
  } finally {
    await database.close();
  }
}
