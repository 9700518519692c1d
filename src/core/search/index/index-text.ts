// An index entry has room for the start of a text only. That is the column `head`; a text that is
// longer is also kept in `whole`.
import { withoutNul } from '../../storage/session.js';
import { sql, type Dialect, type Sql } from '../../storage/sql.js';

const HEAD_LENGTH = 160;
const HIGHEST_CHARACTER = '\u{10FFFF}';

export function headOf(text: string): string {
  const clean = withoutNul(text);
  return clean.length <= HEAD_LENGTH ? clean : clean.slice(0, HEAD_LENGTH).replace(/\p{Cs}$/u, '');
}

const isLong = (text: string): boolean => text.length >= HEAD_LENGTH - 1;

/** The text of the index row `v`. */
const fullText = (v: Sql): Sql => sql`COALESCE(${v}.whole, ${v}.head)`;

const startsWith = (text: Sql, start: Sql): Sql =>
  sql`substr(${text}, 1, length(${start})) = ${start}`;

const asText = (text: string): Sql => sql`CAST(${text} AS TEXT)`;

export const textEquals = (v: Sql, text: string): Sql =>
  isLong(text)
    ? sql`${v}.head = ${headOf(text)} AND ${fullText(v)} = ${text}`
    : sql`${v}.head = ${text}`;

/** A range and not LIKE, so that the index serves and "%" is only a character. */
export const textStartsWith = (v: Sql, start: string): Sql =>
  isLong(start)
    ? sql`${textStartsWith(
        v,
        headOf(start)
          .slice(0, HEAD_LENGTH / 2)
          .replace(/\p{Cs}$/u, ''),
      )} AND ${startsWith(fullText(v), asText(start))}`
    : sql`${v}.head >= ${start} AND ${v}.head < ${start + HIGHEST_CHARACTER}`;

export const textContains = (v: Sql, part: string, dialect: Dialect): Sql =>
  dialect === 'sqlite'
    ? sql`instr(${fullText(v)}, ${part}) > 0`
    : sql`strpos(${fullText(v)}, ${asText(part)}) > 0`;
