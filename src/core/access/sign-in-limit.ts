import { LRUCache } from 'lru-cache';
import { Refusal } from '../../fhir/errors.js';
import { Unauthenticated } from './permissions.js';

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

/** Refuses a token that was really issued, such as an expired one. Its sender has guessed nothing. */
export class GenuineTokenRefused extends Unauthenticated {}

/**
 * Slows the guessing of tokens. Only a token that is new from an address can be a guess, and only
 * such a one is held back, so that one stuck client cannot lock out all who share its proxy.
 */
export class SignInLimit {
  private readonly failures = new LRUCache<string, { count: number }>({
    max: REMEMBERED,
    ttl: WINDOW_MS,
  });
  private readonly proven = new LRUCache<string, true>({ max: REMEMBERED });
  // Apart from the proven ones, so that guesses cannot push those out.
  private readonly refused = new LRUCache<string, true>({ max: REMEMBERED });

  constructor(private readonly maxFailures: number) {}

  async attempt<T>(address: string, tokenHash: string, signIn: () => Promise<T>): Promise<T> {
    const key = `${address} ${tokenHash}`;
    if ((this.failures.get(address)?.count ?? 0) >= this.maxFailures && this.isNew(key)) {
      throw new TooManyFailures(Math.ceil(this.failures.getRemainingTTL(address) / 1000));
    }
    try {
      const result = await signIn();
      this.proven.set(key, true);
      return result;
    } catch (error) {
      if (error instanceof Refusal && error.kind === 'unauthenticated') {
        // Asked again, since the same token may have been refused while this request waited.
        if (this.isNew(key) && !(error instanceof GenuineTokenRefused)) this.countGuess(address);
        this.refused.set(key, true);
      }
      throw error;
    }
  }

  private isNew(key: string): boolean {
    return !this.proven.has(key) && !this.refused.has(key);
  }

  private countGuess(address: string): void {
    const failures = this.failures.get(address);
    if (failures === undefined) this.failures.set(address, { count: 1 });
    else failures.count++;
  }
}
