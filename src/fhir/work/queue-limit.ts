import { Refusal } from '../errors.js';
import type { Requester, RequestScope } from './request-scope.js';

/** All callers with no token may together queue this many times what one caller may. */
const ANONYMOUS_SHARES = 2;
const ANONYMOUS = 'anonymous';

/** Each user is a party, and all callers with no token are one together. */
export const partyOf = (requester: Requester | undefined): string =>
  requester === undefined ? 'server' : requester.hasToken ? `user ${requester.name}` : ANONYMOUS;

export class QueueFull extends Refusal {
  constructor(what: string, limit: number, { hasToken }: Requester) {
    const whose = hasToken ? 'of yours' : 'with no token';
    super('too-many-requests', {
      code: 'throttled',
      message: `${limit} requests ${whose} already wait for ${what} (the server's --max-queue setting). Try again shortly${hasToken ? '' : ', or send a token'}.`,
    });
  }
}

/** Bounds how many requests of one caller are in a queue. A request counts once, however many jobs it has. */
export class QueueLimit {
  private readonly jobs = new Map<RequestScope, number>();
  private readonly admitted = new WeakSet<RequestScope>();

  /** `what` ends the sentence "They wait for…". */
  constructor(private readonly what: string) {}

  /** Gives the function to call when the job has left the queue. */
  admit(scope: RequestScope | undefined): () => void {
    if (scope === undefined) return () => undefined;
    // A request that has committed something, or has had its turn for a worker, is let finish.
    if (scope.mayMove && scope.requester && !this.admitted.has(scope))
      this.demandRoom(scope.requester, scope.maxQueued);
    this.admitted.add(scope);
    this.count(scope, 1);
    return () => this.count(scope, -1);
  }

  private demandRoom(requester: Requester, limit: number): void {
    const party = partyOf(requester);
    const fellows = [...this.jobs.keys()].filter((other) => partyOf(other.requester) === party);
    const own = fellows.filter((other) => other.requester?.name === requester.name);
    if (own.length >= limit) throw new QueueFull(this.what, limit, requester);
    if (fellows.length >= ANONYMOUS_SHARES * limit)
      throw new QueueFull(this.what, ANONYMOUS_SHARES * limit, requester);
  }

  private count(scope: RequestScope, change: number): void {
    const count = (this.jobs.get(scope) ?? 0) + change;
    if (count === 0) this.jobs.delete(scope);
    else this.jobs.set(scope, count);
  }
}
