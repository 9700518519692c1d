// The full-text index: FTS5 in SQLite, tsvector in PostgreSQL. Both are given finished words.
import { chunksOf, type Transaction } from '../../storage/session.js';
import { sql, type Dialect, type Sql } from '../../storage/sql.js';

// A tsvector holds 1 MB, and a word has up to 256 bytes.
const WORDS_PER_VECTOR = 3000;

export function addWords(
  transaction: Transaction,
  key: number,
  { prose, other }: { prose: string[]; other: string[] },
): Promise<void> {
  if (transaction.dialect === 'sqlite') {
    const row = [key, prose.join(' '), other.join(' ')];
    return transaction.insertMany('search_text', ['rowid', 'prose', 'other'], [row]);
  }
  // Words with spaces between them are a tsvector as they stand.
  const rows = [prose, other].flatMap((words) =>
    Array.from(chunksOf(words, WORDS_PER_VECTOR), (chunk) => [
      key,
      words === prose,
      chunk.join(' '),
    ]),
  );
  return transaction.insertMany('search_text', ['resource_key', 'is_prose', 'words'], rows);
}

export const removeWords = (transaction: Transaction, key: number): Promise<void> =>
  transaction.run(
    `DELETE FROM search_text WHERE ${transaction.dialect === 'sqlite' ? 'rowid' : 'resource_key'} = ?`,
    [key],
  );

/** The keys of the resources in which each of the words begins a word. Words hold no quote. */
export function keysWithWords(dialect: Dialect, words: readonly string[], proseOnly: boolean): Sql {
  if (dialect === 'sqlite') {
    const query = words.map((word) => `${proseOnly ? 'prose : ' : ''}"${word}" *`).join(' AND ');
    return sql`SELECT rowid FROM search_text WHERE search_text MATCH ${query}`;
  }
  return words
    .map(
      (word) =>
        sql`SELECT resource_key FROM search_text WHERE words @@ CAST(${`'${word}':*`} AS TSQUERY) AND (is_prose OR ${!proseOnly})`,
    )
    .reduce((a, b) => sql`${a} INTERSECT ${b}`);
}
