import { Sql, type Dialect, type SqlValue } from './sql.js';

// Under SQLite's limit of 32,766 parameters in a statement, and PostgreSQL's of 65,535.
export const PARAMETERS_PER_STATEMENT = 8000;
const BYTES_PER_STATEMENT = 2 ** 20;

/** Rows on their way into one table by one statement. */
export class Insertion {
  private readonly tuples: string[] = [];
  private readonly parameters: SqlValue[] = [];
  /** For each column, the number of its last parameter. */
  private readonly lastNumbers: number[] = [];
  private bytes = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly table: string,
    private readonly columns: readonly string[],
  ) {}

  get isFull(): boolean {
    return (
      Math.max(this.tuples.length, this.parameters.length) >= PARAMETERS_PER_STATEMENT ||
      this.bytes >= BYTES_PER_STATEMENT
    );
  }

  get statement(): Sql {
    return new Sql(
      `INSERT INTO ${this.table} (${this.columns.join(', ')}) VALUES ${this.tuples.join(', ')}`,
      this.parameters,
    );
  }

  add(row: readonly SqlValue[]): void {
    this.tuples.push(
      `(${row.map((value, column) => this.placeholderFor(value, column)).join(', ')})`,
    );
  }

  /** Gives a function that takes away the rows that are added after this call. */
  mark(): () => void {
    const [rows, values, bytes] = [this.tuples.length, this.parameters.length, this.bytes];
    return () => {
      [this.tuples.length, this.parameters.length, this.bytes] = [rows, values, bytes];
    };
  }

  private placeholderFor(value: SqlValue, column: number): string {
    const last = this.lastNumbers[column] ?? 0;
    // Neighbouring rows share much, such as a code's system, and SQLite can bind that once.
    if (this.dialect === 'sqlite' && last > 0 && this.parameters[last - 1] === value)
      return `?${last}`;
    if (typeof value === 'string' || Buffer.isBuffer(value)) this.bytes += value.length;
    // The SQLite driver is slow to bind anything but text, and these are safe to write out.
    else if (
      this.dialect === 'sqlite' &&
      (typeof value !== 'number' || Number.isSafeInteger(value))
    )
      return String(value);
    this.lastNumbers[column] = this.parameters.push(value);
    return '?';
  }
}
