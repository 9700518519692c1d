import type { AuditEntry } from '../../contract/administration.js';
import { AUDIT_FIELDS } from './audit-chain.js';

const COLUMNS = [...AUDIT_FIELDS, 'hash'] as const;

/** Quoting alone does not stop a spreadsheet from running a formula. A leading apostrophe does. */
function cellOf(value: string | number | null): string {
  if (typeof value !== 'string') return String(value ?? '');
  // Where the list separator is ";" or a tab, a spreadsheet may begin a new cell inside the quotes.
  const inert = value.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])|^(?=[\t\r\n])/g, "$1'");
  return `"${inert.replaceAll('"', '""')}"`;
}

/** The byte-order mark is what tells Excel that it is UTF-8. */
export async function* auditCsv(entries: AsyncIterable<AuditEntry>): AsyncGenerator<string> {
  yield `\uFEFF${COLUMNS.join()}\r\n`;
  for await (const entry of entries)
    yield `${COLUMNS.map((column) => cellOf(entry[column])).join()}\r\n`;
}
