// Reads from a table that has a row for each revision, in the order asked for.
import { groupedBy } from '../../fhir/grouping.js';
import type { Database } from '../storage/database.js';
import { JOIN_PIECES, joinPieces, LISTED_PIECE, type ListedPiece } from '../storage/pieces.js';
import { chunksOf } from '../storage/session.js';
import type { Dialect } from '../storage/sql.js';
import type { Revision } from './stored-resource.js';

const REVISIONS_PER_QUERY = 2000;

/** The pairs are one parameter, since SQLite's driver is slow to bind numbers. */
const PAIRS: Record<Dialect, string> = {
  sqlite: 'SELECT value ->> 0 AS wanted_key, value ->> 1 AS wanted_revision FROM json_each(?)',
  postgres: `SELECT CAST(value ->> 0 AS INTEGER) AS wanted_key, CAST(value ->> 1 AS INTEGER) AS wanted_revision
    FROM json_array_elements(CAST(? AS json))`,
};

type RevisionKey = Pick<Revision, 'key' | 'revision'>;

const nameOf = ({ key, revision }: RevisionKey): string => `${key} ${revision}`;

async function rowsOfRevisions<Row>(
  database: Database,
  selected: string,
  from: string,
  revisions: readonly RevisionKey[],
): Promise<(Row[] | undefined)[]> {
  const found = new Map<string, Row[]>();
  const distinct = [...new Map(revisions.map((it) => [nameOf(it), it])).values()];
  for (const chunk of chunksOf(distinct, REVISIONS_PER_QUERY)) {
    const rows = await database.session.select<Row & RevisionKey>(
      `SELECT resource_key AS key, revision, ${selected}
       FROM (${PAIRS[database.dialect]}) wanted CROSS JOIN ${from}
       WHERE resource_key = wanted_key AND revision = wanted_revision`,
      [JSON.stringify(chunk.map(({ key, revision }) => [key, revision]))],
    );
    for (const [name, group] of groupedBy(rows, nameOf)) found.set(name, group);
  }
  return revisions.map((revision) => found.get(nameOf(revision)));
}

export async function columnOfRevisions<Value>(
  database: Database,
  table: string,
  column: string,
  revisions: readonly RevisionKey[],
): Promise<(Value | undefined)[]> {
  const selected = `${column} AS value`;
  const found = await rowsOfRevisions<{ value: Value }>(database, selected, table, revisions);
  return found.map((rows) => rows?.[0]?.value);
}

/** For a column whose large values are in pieces. Those come as bytes, or as null if one is missing. */
export async function piecedColumnOfRevisions<Value>(
  database: Database,
  table: string,
  column: string,
  revisions: readonly RevisionKey[],
): Promise<(Value | Buffer | null | undefined)[]> {
  const found = await rowsOfRevisions<ListedPiece & { whole: Value }>(
    database,
    `${column} AS whole, ${LISTED_PIECE}`,
    `${table} ${JOIN_PIECES[database.dialect]}`,
    revisions,
  );
  return found.map((rows) =>
    rows?.[0]?.place === null ? rows[0].whole : rows && joinPieces(rows),
  );
}
