// The only file that names the SQLite driver.
import { LRUCache } from 'lru-cache';
import sqlite3 from 'sqlite3';
import { counted } from './thread-statements.js';

const STATEMENTS_KEPT = 100;
// A longer one lists its values, and is seldom asked again.
const LONGEST_KEPT = 4000;
const IS_QUERY = /^\s*SELECT\b/;

type Done = (this: sqlite3.Statement, error: Error | null, rows: never[]) => void;

/** Preparing a statement takes as long as running it by an index, so a query is prepared once. */
class Connection extends sqlite3.Database {
  private readonly statements = new LRUCache<string, sqlite3.Statement>({
    max: STATEMENTS_KEPT,
    // It waits for the calls that were made before it.
    dispose: (statement) => statement.finalize(),
  });

  /** The callback comes last, with or without parameters before it. */
  override run(sql: string, ...rest: unknown[]): this {
    const done = counted(rest.pop() as Done);
    return done ? super.run(sql, ...rest, done) : this;
  }

  override all(sql: string, parameters: unknown, callback: Done = () => undefined): this {
    const done = counted(callback);
    if (done === undefined) return this;
    if (sql.length > LONGEST_KEPT || !IS_QUERY.test(sql)) return super.all(sql, parameters, done);
    const run = (statement: sqlite3.Statement) =>
      statement.all(parameters, (error: Error | null, rows: never[]) => {
        // Left unfinished, it would hold this connection's reads at an old state of the database.
        if (error) this.statements.delete(sql);
        done.call(statement, error, rows);
      });
    const known = this.statements.get(sql);
    if (known !== undefined) {
      run(known);
      return this;
    }
    const statement = this.prepare(sql, (error) => {
      if (error) done.call(statement, error, []);
      else this.statements.set(sql, run(statement));
    });
    return this;
  }

  override close(done?: (error: Error | null) => void): void {
    // A statement that is still being prepared would keep the connection open.
    this.wait(() => {
      this.statements.clear();
      super.close(done);
    });
  }
}

/** TypeORM asks for the verbose driver, which prints every statement's parameters into a stack trace. */
export const DRIVER = { verbose: () => ({ ...sqlite3, Database: Connection }) };
