import { diffArrays } from 'diff';
import { linesOf } from '../../../code/cql-tokens';
import { counted } from '../../../ui/format-text';

const CONTEXT_LINES = 4;

const LIBRARY_LINE = /^(\s*library\s+\S+\s+version\s+)'[^']*'\s*$/;

function isVersionMove(before = '', after = ''): boolean {
  const start = LIBRARY_LINE.exec(before)?.[1];
  return start !== undefined && start === LIBRARY_LINE.exec(after)?.[1];
}

/** The numbers of two lines that stand side by side. */
export interface Row {
  before: number | undefined;
  after: number | undefined;
  isChanged: boolean;
  /** It is the `library` line, and only its version differs, as it does in every new version. */
  isVersionMove?: boolean;
}

export function rowsOf(before: string | undefined, after: string): Row[] {
  if (before === undefined)
    return linesOf(after).map((_, index) => ({ before, after: index + 1, isChanged: false }));
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const rows: Row[] = [];
  let [left, right] = [0, 0];
  // The lines that were removed last, which those added in their place go beside.
  let unpaired: Row[] = [];
  for (const { added, removed, count } of diffArrays(oldLines, newLines)) {
    if (!added) unpaired = [];
    for (let step = 0; step < count; step++) {
      const partner = added ? unpaired.shift() : undefined;
      if (partner) {
        partner.isVersionMove = isVersionMove(oldLines[(partner.before ?? 0) - 1], newLines[right]);
        partner.after = ++right;
        continue;
      }
      const row = {
        before: added ? undefined : ++left,
        after: removed ? undefined : ++right,
        isChanged: added || removed,
      };
      rows.push(row);
      if (removed) unpaired.push(row);
    }
  }
  return rows;
}

/** The rows in runs. Those far from any that matters form runs that can be folded. */
export function runsOf(
  rows: Row[],
  matters: (row: Row) => boolean,
): { start: number; rows: Row[]; isFar: boolean }[] {
  const runs: ReturnType<typeof runsOf> = [];
  for (const [start, row] of rows.entries()) {
    const isFar = !rows
      .slice(Math.max(0, start - CONTEXT_LINES), start + CONTEXT_LINES + 1)
      .some(matters);
    const last = runs.at(-1);
    if (last?.isFar === isFar) last.rows.push(row);
    else runs.push({ start, rows: [row], isFar });
  }
  return runs;
}

const DEFINITION = /^\s*define\s+(?:(?:public|private|fluent|function)\s+)*("[^"]*"|\w+)/;

/** Says what a fold hides, and which definition the lines after it belong to. */
export function labelOfFold(rows: Row[], lines: string[]): string {
  const hidden = rows.some(({ isChanged }) => isChanged)
    ? `Show ${counted(rows.length, 'line')}, where only the version differs`
    : `Show ${counted(rows.length, 'unchanged line')}`;
  const end = rows.at(-1)?.after ?? lines.length;
  const isCutOff = /^\s+\S/.test(lines[end] ?? '') && !DEFINITION.test(lines[end] ?? '');
  const start = isCutOff ? lines.slice(0, end).findLast((line) => DEFINITION.test(line)) : '';
  const name = DEFINITION.exec(start ?? '')?.[1];
  return name ? `${hidden} · Below: ${name}` : hidden;
}
