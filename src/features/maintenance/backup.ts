import { resolve } from 'node:path';
import type { Session } from '../../core/storage/session.js';
import { withSnapshot } from '../../core/storage/snapshot.js';
import { PRODUCT_VERSION } from '../../installation.js';
import type { Settings } from '../../settings.js';
import { writeBackup } from './backup-file.js';
import { FORMAT, FORMAT_VERSION, type Entry } from './backup-format.js';
import { rowsOf } from './rows.js';
import { demandMigrations, tablesMadeBy } from './tables.js';

/** By table. */
export type RowCounts = Record<string, number>;

async function* entriesOf(
  session: Session,
  migrations: string[],
  counts: RowCounts,
): AsyncGenerator<Entry> {
  const takenAt = new Date().toISOString();
  yield { format: FORMAT, version: FORMAT_VERSION, product: PRODUCT_VERSION, takenAt, migrations };
  for (const table of await tablesMadeBy(migrations)) {
    const { name, columns } = table;
    yield { table: name, columns };
    let count = 0;
    for await (const row of rowsOf(session, table)) {
      yield columns.map((column) => row[column] ?? null);
      count++;
    }
    counts[name] = count;
  }
}

/** Writes one moment of the database to a file. Servers may go on writing. */
export async function backUp(settings: Settings, file: string): Promise<RowCounts> {
  if (/\.sqlite(-wal|-shm)?$/.test(file) && resolve(file, '..') === resolve(settings.data))
    throw new Error(`${file} would be taken for a part of the database. Choose another name.`);
  return withSnapshot(settings, {}, async ({ session }) => {
    const counts: RowCounts = {};
    await writeBackup(file, entriesOf(session, await demandMigrations(session), counts));
    return counts;
  });
}
