// Reads from a table that has a row for each revision, in the order asked for.
import { groupedBy } from '../../fhir/grouping.js';
import type { Database } from '../storage/database.js';
import { JOIN_PIECES, joinPieces, LISTED_PIECE, type ListedPiece } from '../storage/pieces.js';
import { chunksOf, placeholders } from '../storage/session.js';
import type { Revision } from './stored-resource.js';

const REVISIONS_PER_QUERY = 2000;
const PAIR = '(CAST(? AS INTEGER), CAST(? AS INTEGER))';

type RevisionKey = Pick<Revision, 'key' | 'revision'>;

const nameOf = ({ key, revision }: RevisionKey): string => `${key} ${revision}`;

async function rowsOfRevisions<Row>(
  database: Database,
  selected: string,
  from: string,
  revisions: readonly RevisionKey[],
): Promise<(Row[] | undefined)[]> {
  const found = new Map<string, Row[]>();
  for (const chunk of chunksOf(revisions, REVISIONS_PER_QUERY)) {
    // SQLite uses the index only for the plain list of keys.
    const rows = await database.session.select<Row & RevisionKey>(
      `SELECT resource_key AS key, revision, ${selected} FROM ${from}
       WHERE resource_key IN (${placeholders(chunk)})
         AND (resource_key, revision) IN (VALUES ${chunk.map(() => PAIR).join(', ')})`,
      [...chunk.map(({ key }) => key), ...chunk.flatMap(({ key, revision }) => [key, revision])],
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
