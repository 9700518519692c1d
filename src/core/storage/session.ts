import type { EntityManager, EntitySchema } from 'typeorm';
import { insertedColumnsOf } from './entity-sql.js';
import { Insertion, PARAMETERS_PER_STATEMENT } from './insertion.js';
import type { Dialect, SqlValue } from './sql.js';

const TABLES_NAMED = /\b(?:FROM|JOIN|INTO|UPDATE)\s+(\w+)/g;

export const placeholders = (values: readonly unknown[]): string =>
  values.map(() => '?').join(', ');

export function* chunksOf<T>(items: readonly T[], size = PARAMETERS_PER_STATEMENT): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** PostgreSQL's text cannot hold the character NUL. */
export const withoutNul = (text: string): string => text.replaceAll('\0', '');

/** A connection that takes SQL with `?` for each parameter, on either database. */
export class Session {
  constructor(
    readonly manager: EntityManager,
    readonly dialect: Dialect,
  ) {}

  select<Row>(sql: string, parameters: readonly SqlValue[] = []): Promise<Row[]> {
    return this.manager.query<Row[]>(this.inDialect(sql), [...parameters]);
  }

  protected inDialect(sql: string): string {
    let position = 0;
    return this.dialect === 'postgres' ? sql.replaceAll('?', () => `$${++position}`) : sql;
  }
}

/** The writer's connection, for the length of one transaction. */
export class Transaction extends Session {
  /** The cache keys that this transaction outdates. */
  readonly changed = new Set<string>();
  isOpen = true;
  private deferred = new Map<string, () => Promise<void>>();
  private waiting = new Map<string, Insertion>();
  private sent: Promise<unknown> = Promise.resolve();
  /** There is one only inside a savepoint. */
  private undoLog: (() => void)[] | undefined;

  override async select<Row>(sql: string, parameters?: readonly SqlValue[]): Promise<Row[]> {
    await this.send(Array.from(sql.matchAll(TABLES_NAMED), ([, table = '']) => table));
    return super.select(sql, parameters);
  }

  async run(sql: string, parameters?: readonly SqlValue[]): Promise<void> {
    await this.select(sql, parameters);
  }

  /** Inserts one row into a table whose primary key is `key`, and gives that key. */
  async insert<Row extends { key: number }>(
    entity: EntitySchema<Row>,
    row: Omit<Row, 'key'>,
  ): Promise<number> {
    const { table, columns, valuesOf } = insertedColumnsOf(entity);
    const insertion = new Insertion(this.dialect, table, columns);
    insertion.add(valuesOf(row));
    const { text, parameters } = insertion.statement;
    if (this.dialect === 'sqlite') return this.manager.query<number>(text, [...parameters]);
    const [inserted] = await this.select<{ key: number }>(`${text} RETURNING key`, parameters);
    if (inserted === undefined) throw new Error(`Inserting into ${table} gave no key`);
    return inserted.key;
  }

  /**
   * The rows wait for more of their table, until a statement of `select` or `run` names it, or the
   * transaction settles. TypeORM's own queries do not see them before that.
   */
  insertAll<Row extends object>(entity: EntitySchema<Row>, rows: readonly Row[]): Promise<void> {
    const { table, columns, valuesOf } = insertedColumnsOf(entity);
    return this.insertMany(table, columns, rows.map(valuesOf));
  }

  /** As `insertAll`, for rows that no entity describes. A table's rows must always come with the same columns. */
  async insertMany(
    table: string,
    columns: readonly string[],
    rows: readonly SqlValue[][],
  ): Promise<void> {
    for (const row of rows) {
      const insertion = this.waiting.get(table) ?? new Insertion(this.dialect, table, columns);
      this.waiting.set(table, insertion);
      insertion.add(row);
      if (insertion.isFull) await this.send([table]);
    }
  }

  /** Work to do once before the commit, however often it is asked for under this key. */
  defer(key: string, work: () => Promise<void>): void {
    this.deferred.set(key, work);
  }

  /** Does the deferred work now, so that a read in this transaction sees its result. */
  async settle(): Promise<void> {
    await this.finishDeferred();
    await this.send([...this.waiting.keys()]);
  }

  /** As `settle`, but rows that wait go on waiting. */
  async finishDeferred(): Promise<void> {
    for (const [key, work] of this.deferred) {
      this.deferred.delete(key);
      await work();
    }
  }

  /** For what is kept in memory about this transaction: `undo` runs if the nested write at hand fails. */
  onUndo(undo: () => void): void {
    this.undoLog?.push(undo);
  }

  /** Runs `work` in a savepoint. Rows that wait go on waiting, so that a Bundle's are still sent together. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    await this.sent;
    const [outerLog, deferred, waiting] = [
      this.undoLog,
      new Map(this.deferred),
      new Map(this.waiting),
    ];
    const marks = [...waiting.values()].map((insertion) => insertion.mark());
    await super.select('SAVEPOINT nested');
    const log = (this.undoLog = outerLog ?? []);
    const start = log.length;
    try {
      const result = await work();
      await this.sent;
      await super.select('RELEASE SAVEPOINT nested');
      return result;
    } catch (error) {
      // If the database has given up the whole transaction, `sent` fails, and so does the commit.
      this.sent = this.sent
        .catch(() => undefined)
        .then(() => super.select('ROLLBACK TO SAVEPOINT nested'))
        .then(() => super.select('RELEASE SAVEPOINT nested'));
      await this.sent.catch(() => undefined);
      for (const undo of [...marks, ...log.splice(start).reverse()]) undo();
      [this.deferred, this.waiting] = [deferred, waiting];
      throw error;
    } finally {
      this.undoLog = outerLog;
    }
  }

  /** Also waits for rows that another caller has just sent. */
  private send(tables: readonly string[]): Promise<unknown> {
    for (const table of tables) {
      const statement = this.waiting.get(table)?.statement;
      if (statement === undefined) continue;
      this.waiting.delete(table);
      this.sent = this.sent.then(() => super.select(statement.text, statement.parameters));
    }
    return this.sent;
  }
}
