// A large value is stored as a list of pieces, and each piece once, whatever values hold it.
import { createHash } from 'node:crypto';
import { EntitySchema } from 'typeorm';
import { bytesColumn, primary, textColumn } from './columns.js';
import { cutIntoPieces, LARGEST_WHOLE } from './cutting.js';
import { chunksOf, placeholders, type Transaction } from './session.js';
import type { Dialect } from './sql.js';

export interface PieceRow {
  digest: string;
  bytes: Buffer;
}

export const PieceEntity = new EntitySchema<PieceRow>({
  name: 'piece',
  columns: { digest: primary(textColumn()), bytes: bytesColumn },
});

export const digestOfPiece = (bytes: Buffer): string =>
  createHash('sha256').update(bytes).digest('base64url');

/** Gives the value of a `pieces` column: the digests with spaces between, or null for a small value. */
export async function storePieces(transaction: Transaction, value: Buffer): Promise<string | null> {
  if (value.length <= LARGEST_WHOLE) return null;
  const pieces = cutIntoPieces(value).map((bytes) => ({ digest: digestOfPiece(bytes), bytes }));
  const missing = new Map(pieces.map((piece) => [piece.digest, piece]));
  for (const digests of chunksOf([...missing.keys()])) {
    const known = await transaction.select<{ digest: string }>(
      `SELECT digest FROM piece WHERE digest IN (${placeholders(digests)})`,
      digests,
    );
    for (const { digest } of known) missing.delete(digest);
  }
  await transaction.insertAll(PieceEntity, [...missing.values()]);
  return pieces.map(({ digest }) => digest).join(' ');
}

/** Repeats a row for each digest in its column `pieces`, as `listed`. A row with none stays. */
export const JOIN_PIECES: Record<Dialect, string> = {
  sqlite: `LEFT JOIN json_each('["' || replace(pieces, ' ', '","') || '"]') listed`,
  postgres: `LEFT JOIN unnest(string_to_array(pieces, ' ')) WITH ORDINALITY listed (value, key) ON TRUE`,
};

/** Selects a `ListedPiece`. As a join, PostgreSQL might scan all pieces. */
export const LISTED_PIECE =
  'CAST(listed.key AS INTEGER) AS place, (SELECT bytes FROM piece WHERE digest = listed.value) AS piece';

export interface ListedPiece {
  /** Null in the row of a value that has no pieces. */
  place: number | null;
  piece: Buffer | null;
}

/** Null if a piece is missing. */
export function joinPieces(listed: readonly ListedPiece[]): Buffer | null {
  const pieces = listed.toSorted((a, b) => Number(a.place) - Number(b.place)).map((it) => it.piece);
  return pieces.every((piece) => piece !== null) ? Buffer.concat(pieces) : null;
}
