import type { Transaction } from './session.js';

/** A write, or a write inside one. Those inside it take turns, since savepoints cannot overlap. */
export class Nesting {
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly transaction: Transaction) {}

  /** If `work` fails, what it wrote is taken back, and the rest of the transaction stands. */
  nest<T>(work: (inner: Nesting) => Promise<T>): Promise<T> {
    const { transaction } = this;
    const result = this.queue.then(() =>
      transaction.atomically(() => work(new Nesting(transaction))),
    );
    this.queue = result.catch(() => undefined);
    return result;
  }
}
