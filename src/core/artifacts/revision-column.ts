import type { Database } from '../storage/database.js';
import { chunksOf, placeholders } from '../storage/session.js';
import type { Revision } from './stored-resource.js';

const REVISIONS_PER_QUERY = 2000;
const PAIR = '(CAST(? AS INTEGER), CAST(? AS INTEGER))';

/** Reads one column of a table that has a row for each revision, in the order asked for. */
export async function columnOfRevisions<Value>(
  database: Database,
  table: string,
  column: string,
  revisions: readonly Revision[],
): Promise<(Value | undefined)[]> {
  const values = new Map<string, Value>();
  for (const chunk of chunksOf(revisions, REVISIONS_PER_QUERY)) {
    // SQLite uses the index only for the plain list of keys.
    const rows = await database.session.select<{ key: number; revision: number; value: Value }>(
      `SELECT resource_key AS key, revision, ${column} AS value FROM ${table}
       WHERE resource_key IN (${placeholders(chunk)})
         AND (resource_key, revision) IN (VALUES ${chunk.map(() => PAIR).join(', ')})`,
      [...chunk.map(({ key }) => key), ...chunk.flatMap(({ key, revision }) => [key, revision])],
    );
    for (const { key, revision, value } of rows) values.set(`${key} ${revision}`, value);
  }
  return revisions.map(({ key, revision }) => values.get(`${key} ${revision}`));
}
