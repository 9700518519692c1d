import DataLoader from 'dataloader';
import type { Database } from './database.js';

const KEYS_IN_A_READ = 100;

/**
 * Makes one query of the reads that arrive in one turn of the event loop. A query costs far more than
 * a row does, so a busy server spends less on each lookup. The query starts after all of its reads
 * were asked for, and so sees every write that came before them.
 */
export function joinedReads<Key, Value>(
  database: Database,
  readAll: (keys: readonly Key[]) => Promise<Value[]>,
): (key: Key) => Promise<Value> {
  const loader = new DataLoader(readAll, {
    cache: false,
    maxBatchSize: KEYS_IN_A_READ,
    batchScheduleFn: (read) => setImmediate(read),
  });
  // A transaction's reads see its own rows.
  return async (key) =>
    database.openTransaction ? ((await readAll([key]))[0] as Value) : loader.load(key);
}
