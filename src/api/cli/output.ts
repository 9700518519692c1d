/** The command failed, for a reason that its message gives in full. */
export class CommandFailed extends Error {}

/** File names and stored text must not be able to steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

export const printLine = (text: string): void => void process.stdout.write(`${printable(text)}\n`);

export function printLines(lines: readonly string[]): void {
  if (lines.length > 0) printLine(lines.join('\n'));
}

/** Users' text inside a line of ours, where it must not pass for further lines. */
export const oneLine = (text: string): string => text.trim().replace(/\s*\n\s*/g, ' ');

/** A word of a command that is printed for someone to paste into a shell. */
export const shellWord = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** Rows whose cells line up. The last cell is left as long as it is. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export const printJson = (value: unknown): void =>
  void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);

/** The start of a list, and a line that counts the rest. */
export function firstOf(lines: readonly string[], most: number): string[] {
  const rest = lines.length - most;
  return rest > 1 ? [...lines.slice(0, most), `… and ${rest} more`] : [...lines];
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `    ${line}`);
