import { LRUCache } from 'lru-cache';
import { Refusal } from '../fhir/errors.js';

const WINDOW_MS = 60_000;
const REMEMBERED = 20_000;

export class TooManyFailures extends Refusal {
  constructor(readonly retryAfterSeconds: number) {
    super('too-many-requests', {
      code: 'throttled',
      message: `Too many bad tokens came from this address (the server's --max-failed-sign-ins setting). Try again in ${retryAfterSeconds} s.`,
    });
  }
}

/**
 * Slows the guessing of tokens. A token that has worked from an address goes on working there, so
 * that one bad client cannot lock out all who share its proxy.
 */
export class SignInLimit {
  private readonly failures = new LRUCache<string, { count: number }>({
    max: REMEMBERED,
    ttl: WINDOW_MS,
  });
  private readonly proven = new LRUCache<string, true>({ max: REMEMBERED });

  constructor(private readonly maxFailures: number) {}

  async attempt<T>(address: string, tokenHash: string, signIn: () => Promise<T>): Promise<T> {
    const key = `${address} ${tokenHash}`;
    if ((this.failures.get(address)?.count ?? 0) >= this.maxFailures && !this.proven.has(key)) {
      throw new TooManyFailures(Math.ceil(this.failures.getRemainingTTL(address) / 1000));
    }
    try {
      const result = await signIn();
      this.proven.set(key, true);
      return result;
    } catch (error) {
      if (error instanceof Refusal && error.kind === 'unauthenticated') {
        const failures = this.failures.get(address);
        if (failures === undefined) this.failures.set(address, { count: 1 });
        else failures.count++;
      }
      throw error;
    }
  }
}
