/** The command failed, for a reason that its message gives in full. */
export class CommandFailed extends Error {}

/** File names and stored text must not be able to steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

export const printLine = (text: string): void => void process.stdout.write(`${printable(text)}\n`);

export const printJson = (value: unknown): void =>
  void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
