import { placeholders, type Session } from '../../core/storage/session.js';
import type { SqlValue } from '../../core/storage/sql.js';
import { MEGABYTE } from '../../settings.js';
import type { Table } from './tables.js';

export const ROWS_AT_A_TIME = 1000;
const BYTES_AT_A_TIME = 8 * MEGABYTE;

type Row = Record<string, SqlValue>;

/** Gives the next rows. Two cursors on one table of a snapshot meet its rows in the same order. */
type Cursor = (count: number) => Promise<Row[]>;

let cursorCount = 0;

async function postgresCursor(session: Session, table: Table, list: string): Promise<Cursor> {
  const [name, order] = [`rows_${++cursorCount}`, table.key.join(', ') || 'ctid'];
  await session.select(
    `DECLARE ${name} CURSOR FOR SELECT ${list} FROM ${table.name} ORDER BY ${order}`,
  );
  return (count) => session.select(`FETCH ${count} FROM ${name}`);
}

function sqliteCursor(session: Session, table: Table, list: string): Cursor {
  const key = table.key.length > 0 ? table.key : ['rowid'];
  const [order, places] = [key.join(', '), key.map((column) => `${column} AS at_${column}`)];
  let after: SqlValue[] = [];
  return async (count) => {
    const condition = after.length > 0 ? `WHERE (${order}) > (${placeholders(after)})` : '';
    const rows = await session.select<Row>(
      `SELECT ${list}, ${places.join(', ')} FROM ${table.name} ${condition} ORDER BY ${order} LIMIT ${count}`,
      after,
    );
    const last = rows.at(-1);
    if (last !== undefined) after = key.map((column) => last[`at_${column}`] ?? null);
    return rows;
  };
}

/** All rows of a snapshot's table, with a few megabytes in memory at a time. */
export async function* rowsOf<Shape = Row>(session: Session, table: Table): AsyncGenerator<Shape> {
  const open = session.dialect === 'postgres' ? postgresCursor : sqliteCursor;
  const lengths = table.large.map((column) => `COALESCE(octet_length(${column}), 0)`);
  const nextSizes = await open(session, table, `${lengths.join(' + ') || '0'} AS size`);
  const nextRows = await open(session, table, table.columns.join(', '));
  for (let sizes; (sizes = await nextSizes(ROWS_AT_A_TIME)).length > 0;) {
    let [count, bytes] = [0, 0];
    for (const row of sizes) {
      [count, bytes] = [count + 1, bytes + Number(row.size)];
      if (bytes < BYTES_AT_A_TIME && row !== sizes.at(-1)) continue;
      yield* (await nextRows(count)) as Shape[];
      [count, bytes] = [0, 0];
    }
  }
}
