// A backup is gzipped JSON, one value a line: a header; for each table its columns, then its rows;
// and the SHA-256 of all that came before.
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { SqlValue } from '../../core/storage/sql.js';

export const FORMAT = 'canonry-backup';
/** Raise it when the lines change their form, and keep reading the earlier ones. */
export const FORMAT_VERSION = 1;

const Name = z.string().regex(/^[a-z_][a-z\d_]*$/);
const Header = z.object({
  format: z.literal(FORMAT),
  version: z.number(),
  product: z.string(),
  takenAt: z.string(),
  migrations: z.array(z.string()),
});
const TableStart = z.object({ table: Name, columns: z.array(Name).min(1) });
const Versioned = Header.pick({ format: true, version: true });
const End = z.object({ sha256: z.string() });

export type Header = z.infer<typeof Header>;
export type TableStart = z.infer<typeof TableStart>;
export type Entry = Header | TableStart | SqlValue[];

type Cell = string | number | null | { text: string } | { base64: string };

/** Both databases take 1 and 0 for a boolean. Text compresses better than its base64. */
function cellOf(value: SqlValue): Cell {
  if (typeof value === 'boolean') return Number(value);
  if (!Buffer.isBuffer(value)) return value;
  return isUtf8(value) ? { text: value.toString() } : { base64: value.toString('base64') };
}

function valueOf(cell: Cell): SqlValue {
  if (typeof cell !== 'object' || cell === null) return cell;
  return 'text' in cell ? Buffer.from(cell.text) : Buffer.from(cell.base64, 'base64');
}

export async function* linesFor(entries: AsyncIterable<Entry>): AsyncGenerator<string> {
  const hash = createHash('sha256');
  for await (const entry of entries) {
    const line = JSON.stringify(Array.isArray(entry) ? entry.map(cellOf) : entry);
    hash.update(line);
    yield `${line}\n`;
  }
  yield `${JSON.stringify({ sha256: hash.digest('hex') })}\n`;
}

function headerIn(value: unknown): Header {
  const version = Versioned.safeParse(value).data?.version;
  if (version === undefined) throw new Error('it does not begin as a Canonry backup does');
  if (version > FORMAT_VERSION)
    throw new Error(`a newer Canonry wrote it, in version ${version} of the format`);
  return Header.parse(value);
}

function parsed(line: Buffer, number: number): unknown {
  try {
    return JSON.parse(line.toString());
  } catch {
    // The parser's own message would quote the line, which may hold a secret.
    throw new Error(`its line ${number} is damaged`);
  }
}

/** Only its end shows that the lines were whole, so nothing may be committed before it. */
export async function* entriesIn(lines: AsyncIterable<Buffer>): AsyncGenerator<Entry> {
  const hash = createHash('sha256');
  let [number, hasEnded] = [0, false];
  for await (const line of lines) {
    if (hasEnded) throw new Error('it goes on past its checksum');
    const value = parsed(line, ++number);
    if (number === 1) yield headerIn(value);
    else if (Array.isArray(value)) yield (value as Cell[]).map(valueOf);
    else if (TableStart.safeParse(value).success) yield value as TableStart;
    else if (End.safeParse(value).data?.sha256 === hash.copy().digest('hex')) hasEnded = true;
    else throw new Error('its content does not match its checksum');
    hash.update(line);
  }
  if (!hasEnded) throw new Error('it is cut short');
}
