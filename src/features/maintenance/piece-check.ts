import type { Database } from '../../core/storage/database.js';
import { digestOfPiece, JOIN_PIECES, type PieceRow } from '../../core/storage/pieces.js';
import { rowsOf } from './rows.js';
import type { Table } from './tables.js';

/** The check of the revisions names those that a damaged or missing piece belongs to. */
export async function* pieceProblems(
  { session }: Database,
  pieces: Table | undefined,
): AsyncGenerator<string> {
  if (pieces === undefined) return;
  for await (const { digest, bytes } of rowsOf<PieceRow>(session, pieces))
    if (digestOfPiece(bytes) !== digest) yield `The piece ${digest} does not match its digest.`;
  const missing = await session.select<{ digest: string }>(
    `SELECT DISTINCT listed.value AS digest FROM graph_node ${JOIN_PIECES[session.dialect]}
     WHERE pieces IS NOT NULL AND NOT EXISTS (SELECT 1 FROM piece WHERE digest = listed.value)`,
  );
  for (const { digest } of missing) yield `The piece ${digest} of the dependency index is missing.`;
}
