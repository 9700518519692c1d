// Keeps compiles, test runs and users' FHIRPath out of transactions, where other writers would wait.
import { sha256 } from './digest.js';

type Preparation = () => Promise<unknown>;

/**
 * Thrown inside a write that lacks something too slow to make while other writers wait. The write
 * is rolled back, and starts again when all that it lacked has been made outside it.
 */
export class Unprepared extends Error {
  constructor() {
    super('The write lacked what is too slow to make while others wait.');
  }
}

const INSTANT = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/g;

/** What one write lacks, and what was made for its earlier attempts. */
export class Preparations {
  private readonly began = new Date().toISOString();
  private readonly outcomes = new Map<string, Promise<unknown>>();
  private readonly lacking = new Map<string | symbol, Preparation>();
  /** Made in the last round, and not asked for since. */
  private unused = new Set<string | symbol>();

  get isLacking(): boolean {
    return this.lacking.size > 0;
  }

  /** False if the last round made anything in vain, as when others keep changing what the write reads. */
  get isAdvancing(): boolean {
    return this.unused.size === 0;
  }

  /** For work that keeps its own result, where the next attempt will find it. */
  lack(prepare: Preparation, key: string | symbol = Symbol()): never {
    this.lacking.set(key, prepare);
    throw new Unprepared();
  }

  /** So that nothing is committed by code that has caught an `Unprepared` and gone on. */
  demandComplete(): void {
    if (this.isLacking) throw new Unprepared();
  }

  /** How `work` ended, if it has run for this write. `atHand` is a result that takes no time. */
  outcomeOf<T>(key: string, work: () => Promise<T>, atHand?: T): Promise<T> {
    // A cache may have dropped it by the next attempt.
    if (atHand !== undefined && !this.outcomes.has(key))
      this.outcomes.set(key, Promise.resolve(atHand));
    this.unused.delete(key);
    return (this.outcomes.get(key) as Promise<T> | undefined) ?? this.lack(work, key);
  }

  /** For what slow work needs from inside the transaction. It is read once for all attempts. */
  async once<T>(key: string, read: () => Promise<T>): Promise<T> {
    if (!this.outcomes.has(key)) this.outcomes.set(key, Promise.resolve(await read()));
    return this.outcomes.get(key) as Promise<T>;
  }

  has(key: string): boolean {
    return this.outcomes.has(key);
  }

  /** The times that the write itself stamps differ in each attempt, and so are no part of a key. */
  keyOf(input: unknown): string {
    const now = new Date().toISOString();
    const text = JSON.stringify(input, (_, value: unknown) =>
      value instanceof Map || value instanceof Set ? [...value] : value,
    );
    return sha256(text.replace(INSTANT, (at) => (at >= this.began && at <= now ? 'now' : at)));
  }

  /** Makes all that is lacking, one at a time. Call it outside the transaction. */
  async make(): Promise<void> {
    const all = [...this.lacking];
    this.lacking.clear();
    this.unused = new Set(all.map(([key]) => key));
    for (const [key, prepare] of all) {
      const outcome = Promise.resolve().then(prepare);
      if (typeof key === 'symbol') await outcome;
      // A failure is thrown where the write asked, since that code knows what it means.
      else
        await this.outcomes
          .set(key, outcome)
          .get(key)
          ?.catch(() => undefined);
    }
  }
}

/** Each database with an open transaction says here whether the caller is in it. */
export const openWrites = new Set<() => Preparations | undefined>();

/** Those of the write that the caller is in, if any. */
export function currentPreparations(): Preparations | undefined {
  for (const ofCaller of openWrites) {
    const preparations = ofCaller();
    if (preparations !== undefined) return preparations;
  }
  return undefined;
}

/**
 * Runs `work`, but never inside a write: that starts again once `work` has run. `input` must say all
 * that the result depends on, and `work` must read nothing from the database.
 */
export async function outsideWrites<T>(input: unknown, work: () => Promise<T>): Promise<T> {
  const preparations = currentPreparations();
  return preparations ? preparations.outcomeOf(preparations.keyOf(input), work) : work();
}

/**
 * As a `map` that waits for each item. It goes on past those that are unprepared, so that one round
 * makes what all of them lack. What a later item then throws is void, as the write starts again.
 */
export async function mapPrepared<Item, Result>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let unprepared: Unprepared | undefined;
  for (const item of items) {
    try {
      results.push(await work(item));
    } catch (error) {
      if (!(error instanceof Unprepared)) throw error;
      unprepared = error;
    }
  }
  if (unprepared !== undefined) throw unprepared;
  return results;
}
