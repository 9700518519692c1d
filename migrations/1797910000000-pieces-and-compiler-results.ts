import { createHash } from 'node:crypto';
import type { MigrationInterface, QueryRunner } from 'typeorm';

const LARGEST_WHOLE = 16 * 1024;
const ROWS_AT_A_TIME = 500;
const PIECES_AT_A_TIME = 100;

const statements = (text: string, bytes: string): string[] => [
  `CREATE TABLE piece (
    digest ${text} PRIMARY KEY,
    bytes ${bytes} NOT NULL
  )`,
  `ALTER TABLE revision ADD COLUMN pieces ${text}`,
  `ALTER TABLE graph_node ADD COLUMN pieces ${text}`,
  `CREATE TABLE compiler_result (
    digest ${text} PRIMARY KEY,
    pool ${text} NOT NULL,
    ends_at BIGINT NOT NULL,
    content ${bytes} NOT NULL
  )`,
  'CREATE INDEX compiler_result_by_age ON compiler_result (pool, ends_at)',
];

// A copy of src/core/storage/cutting.ts, since that file may change and a migration may not.
const GEAR = Int32Array.from({ length: 256 }, (_, byte) => {
  const mixed = Math.imul(byte + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
});

function endOfPiece(bytes: Buffer, start: number): number {
  const [from, to] = start === 0 ? [512, 2048] : [start + 8192, start + 32768];
  if (to >= bytes.length) return bytes.length;
  let [hash, highest, cut] = [0, -0x80000000, to];
  for (let at = from - 32; at < to; at++) {
    hash = ((hash << 1) + (GEAR[bytes[at] as number] as number)) | 0;
    if (hash < highest || at < from) continue;
    highest = hash;
    cut = at + 1;
  }
  return cut;
}

type Query = <Row>(sql: string, parameters: unknown[]) => Promise<Row[]>;

async function storePieces(query: Query, value: Buffer): Promise<string> {
  const pieces: [digest: string, bytes: Buffer][] = [];
  for (let start = 0, end; start < value.length; start = end) {
    const bytes = value.subarray(start, (end = endOfPiece(value, start)));
    pieces.push([createHash('sha256').update(bytes).digest('base64url'), bytes]);
  }
  for (let start = 0; start < pieces.length; start += PIECES_AT_A_TIME) {
    const some = pieces.slice(start, start + PIECES_AT_A_TIME);
    await query(
      `INSERT INTO piece (digest, bytes) VALUES ${some.map(() => '(?, ?)').join(', ')} ON CONFLICT DO NOTHING`,
      some.flat(),
    );
  }
  return pieces.map(([digest]) => digest).join(' ');
}

/** Holds one value in memory at a time. */
async function moveIntoPieces(query: Query, table: string, column: string, empty: Buffer | string) {
  const isRow = 'resource_key = ? AND revision = ?';
  for (let after: number[] | undefined = [0, 0]; after !== undefined;) {
    const rows: { resource_key: number; revision: number }[] = await query(
      `SELECT resource_key, revision FROM ${table}
       WHERE (resource_key, revision) > (?, ?) AND octet_length(${column}) > ${LARGEST_WHOLE}
       ORDER BY resource_key, revision LIMIT ${ROWS_AT_A_TIME}`,
      after,
    );
    const keys = rows.map((row) => [row.resource_key, row.revision]);
    for (const key of keys) {
      const sql = `SELECT ${column} AS value FROM ${table} WHERE ${isRow}`;
      for (const { value } of await query<{ value: Buffer | string }>(sql, key)) {
        const pieces = await storePieces(
          query,
          Buffer.isBuffer(value) ? value : Buffer.from(value),
        );
        const update = `UPDATE ${table} SET ${column} = ?, pieces = ? WHERE ${isRow}`;
        await query(update, [empty, pieces, ...key]);
      }
    }
    after = keys.at(-1);
  }
}

export class PiecesAndCompilerResults1797910000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const isPostgres = runner.connection.options.type === 'postgres';
    const [text, bytes] = isPostgres ? ['TEXT COLLATE "C"', 'BYTEA'] : ['TEXT', 'BLOB'];
    for (const statement of statements(text, bytes)) await runner.query(statement);

    const query: Query = (sql, parameters) => {
      let position = 0;
      const numbered = isPostgres ? sql.replaceAll('?', () => `$${++position}`) : sql;
      return runner.manager.query(numbered, parameters);
    };
    await moveIntoPieces(query, 'revision', 'body', Buffer.alloc(0));
    await moveIntoPieces(query, 'graph_node', 'node', '');
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
