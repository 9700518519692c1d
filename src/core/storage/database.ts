import { AsyncLocalStorage } from 'node:async_hooks';
import type { QueryRunner } from 'typeorm';
import { messageOf, Refusal } from '../../fhir/errors.js';
import { currentPreparations, openWrites, Preparations, Unprepared } from '../../fhir/slow-work.js';
import { RequestScope, stayOnThisThread } from '../../fhir/work/request-scope.js';
import type { Settings } from '../../settings.js';
import {
  CannotOpenDatabase,
  migrate,
  placeOf,
  type Backend,
  type ConnectionOptions,
} from './backend.js';
import { ChangeFeed, type Warn } from './change-feed.js';
import { Nesting } from './nesting.js';
import { Session, Transaction } from './session.js';
import type { Dialect } from './sql.js';

/** Runs a transaction when the database's one writer is free. */
export type WriteScheduler = <T>(transact: () => Promise<T>) => Promise<T>;

const MAX_ROUNDS_IN_VAIN = 20;

class RehearsalOver extends Error {
  constructor(readonly result: unknown) {
    super();
  }
}

async function openBackend(
  settings: Settings,
  changes: ChangeFeed,
  options?: ConnectionOptions,
): Promise<Backend> {
  if (settings.database === undefined) {
    return (await import('./sqlite.js')).SqliteBackend.open(settings.data, options);
  }
  const { PostgresBackend, settledAddress } = await import('./postgres.js');
  const { address, warning } = await settledAddress(settings.database, settings.data);
  if (warning !== undefined) changes.warn({}, warning);
  // A worker is given these settings, and must not choose anew.
  settings.database = address;
  return PostgresBackend.open(address, changes, options);
}

/**
 * The serialized writer, and the readers beside it. Code that runs inside `write` reads and writes
 * through that transaction without being handed it, so any services compose into one atomic change.
 */
export class Database {
  private readonly current = new AsyncLocalStorage<Nesting>();
  private isClosed = false;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly backend: Backend,
    readonly changes: ChangeFeed,
    private readonly inTurn: WriteScheduler = (transact) => transact(),
  ) {}

  static open(settings: Settings, warn: Warn, options?: ConnectionOptions): Promise<Database> {
    const migrated = (backend: Backend) =>
      backend.transact((manager) => migrate(manager.queryRunner as QueryRunner));
    return Database.prepared(settings, migrated, warn, options);
  }

  /** For a restore: it is not migrated, and is refused while a server uses it. */
  static openAlone(settings: Settings): Promise<Database> {
    return Database.prepared(settings, async (backend) => {
      if (await backend.isShared?.())
        throw new CannotOpenDatabase(`A server is using ${placeOf(settings)}. Stop it first.`);
    });
  }

  /** For another thread of a running server, which has migrated it and lends it turns to write. */
  static async openBeside(
    settings: Settings,
    inTurn: WriteScheduler,
    options: ConnectionOptions,
  ): Promise<Database> {
    const changes = new ChangeFeed();
    const backend =
      settings.database === undefined
        ? await (await import('./sqlite.js')).SqliteBackend.connect(settings.data, options)
        : await (
            await import('./postgres.js')
          ).PostgresBackend.connect(settings.database, changes, options);
    return new Database(backend, changes, inTurn);
  }

  private static async prepared(
    settings: Settings,
    prepare: (backend: Backend) => Promise<void>,
    warn?: Warn,
    options?: ConnectionOptions,
  ): Promise<Database> {
    const changes = new ChangeFeed(warn);
    let backend: Backend | undefined;
    try {
      backend = await openBackend(settings, changes, options);
      await prepare(backend);
      return new Database(backend, changes);
    } catch (error) {
      await backend?.close();
      if (error instanceof CannotOpenDatabase) throw error;
      throw new CannotOpenDatabase(`Cannot open ${placeOf(settings)}: ${messageOf(error)}`, {
        cause: error,
      });
    }
  }

  get dialect(): Dialect {
    return this.backend.dialect;
  }

  /** The transaction that the caller is in, if any. */
  get openTransaction(): Transaction | undefined {
    const transaction = this.current.getStore()?.transaction;
    return transaction?.isOpen ? transaction : undefined;
  }

  /** For code that may only run inside `write`. */
  get transaction(): Transaction {
    const transaction = this.openTransaction;
    if (transaction === undefined) throw new Error('A write was attempted outside a transaction');
    return transaction;
  }

  /** Where to read: the caller's transaction, or else what is committed. */
  get session(): Session {
    const joined = this.openTransaction;
    if (joined !== undefined) return joined;
    this.demandOpen();
    return new Session(this.backend.reader(), this.backend.dialect);
  }

  /**
   * Runs `work` in a transaction, after all earlier ones. Inside a transaction, it is a part that
   * rolls back by itself. `work` runs again if it lacked slow work, so it changes nothing but rows.
   */
  async write<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const outer = this.current.getStore();
    if (outer?.transaction.isOpen)
      return outer.nest((inner) => this.current.run(inner, work, inner.transaction));
    const preparations = new Preparations();
    for (let inVain = 0; ;) {
      try {
        const result = await this.lendTurn(() =>
          this.inTurn(() => this.transact(work, preparations)),
        );
        await this.changes.reachPeers();
        return result;
      } catch (error) {
        // A refusal may follow from a part that was left out as unprepared.
        const mayPass = error instanceof Unprepared || error instanceof Refusal;
        if (!mayPass || !preparations.isLacking) throw error;
      }
      if (!preparations.isAdvancing && ++inVain === MAX_ROUNDS_IN_VAIN)
        throw new Refusal('conflict', {
          code: 'transient',
          message:
            'What this write reads kept changing while it was checked. Nothing was stored. Send the request again.',
        });
      await preparations.make();
    }
  }

  /** As `write`, but no part of the caller's request or transaction. Awaiting it inside one would deadlock. */
  writeAside<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return RequestScope.outside(() => this.current.exit(() => this.write(work)));
  }

  /** As `write`, but all that `work` writes is taken back. */
  async rehearse<T>(work: () => Promise<T>): Promise<T> {
    if (this.openTransaction) throw new Error('A rehearsal cannot be part of another transaction');
    try {
      return await this.write<T>(async () => {
        const result = await work();
        currentPreparations()?.demandComplete();
        throw new RehearsalOver(result);
      });
    } catch (error) {
      if (error instanceof RehearsalOver) return error.result as T;
      throw error;
    }
  }

  /** Runs `work` after all earlier writes, and holds later ones back until it is done. */
  lendTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  async close(): Promise<void> {
    await this.lendTurn(() => Promise.resolve((this.isClosed = true)));
    await this.backend.close();
  }

  /** Stopping does not wait for a request whose caller has left. Its end is no fault to log. */
  private demandOpen(): void {
    if (this.isClosed)
      throw new Refusal('unavailable', { code: 'transient', message: 'The server is stopping.' });
  }

  private async transact<T>(
    work: (transaction: Transaction) => Promise<T>,
    preparations: Preparations,
  ): Promise<T> {
    this.demandOpen();
    let opened: Transaction | undefined;
    const ofCaller = () => this.openTransaction && preparations;
    openWrites.add(ofCaller);
    try {
      return await this.backend.transact((manager) => {
        const transaction = (opened = new Transaction(manager, this.backend.dialect));
        return this.current.run(new Nesting(transaction), async () => {
          const result = await work(transaction);
          await transaction.settle();
          preparations.demandComplete();
          stayOnThisThread();
          await this.backend.announce(transaction);
          return result;
        });
      });
    } finally {
      // Tracking the context slows every promise in the process, so it is off between transactions.
      this.current.disable();
      openWrites.delete(ofCaller);
      if (opened !== undefined) {
        opened.isOpen = false;
        // Also after a failure: a commit whose answer was lost may have taken effect.
        this.changes.publish(opened.changed);
      }
    }
  }
}
