import { AsyncLocalStorage } from 'node:async_hooks';

/** Effort is counted in bytes of ordinary FHIR JSON, of which a thread checks about 8 MB a second. */
export const LARGE_EFFORT = 256 * 1024;
// Lookups get their turns between the steps of a request, so it may take more in all than at once.
const LARGE_TOTAL_EFFORT = 3 * LARGE_EFFORT;

/** Whom work is done for. Queues take turns among requesters. */
export interface Requester {
  /** A user, or the address of a caller who has no token. */
  name: string;
  hasToken: boolean;
}

/** Ends a request on the main thread, so that it can start again on a worker. Never catch it for good. */
export class HandedOver extends Error {
  constructor() {
    super('The request was handed over to a worker');
  }
}

const storage = new AsyncLocalStorage<RequestScope | undefined>();
let openScopes = 0;

/** What is known of the request that the running code serves. */
export class RequestScope {
  /** The cache keys of the urls whose versions it has read. */
  readonly consulted = new Set<string>();
  requester: Requester | undefined;
  isHandedOver = false;
  onClose: (() => void) | undefined;
  private effort = 0;

  /** `reserveWorker` is left out on a worker. It throws if their queue is full. */
  constructor(
    readonly maxQueued: number,
    private reserveWorker?: () => void,
  ) {}

  static get current(): RequestScope | undefined {
    return storage.getStore();
  }

  /** For work that a request sets off, and that is no part of it. */
  static outside<T>(work: () => T): T {
    return storage.getStore() === undefined ? work() : storage.run(undefined, work);
  }

  /** It is on the main thread, and has had no effect yet. */
  get mayMove(): boolean {
    return this.reserveWorker !== undefined;
  }

  /** Runs `begin`, and all that it sets off, in this scope. Call `close` when all that has ended. */
  open<T>(begin: () => T): T {
    openScopes++;
    return storage.run(this, begin);
  }

  close(): void {
    this.onClose?.();
    // Tracking the context slows every promise and socket, so it is off while only the fast path works.
    if (--openScopes === 0) storage.disable();
  }

  spend(effort: number): void {
    if (this.reserveWorker === undefined) return;
    this.effort += effort;
    if (!this.isHandedOver) {
      if (effort <= LARGE_EFFORT && this.effort <= LARGE_TOTAL_EFFORT) return;
      this.reserveWorker();
      this.isHandedOver = true;
    }
    throw new HandedOver();
  }

  stay(): void {
    if (this.isHandedOver) throw new HandedOver();
    this.reserveWorker = undefined;
  }
}

/** Call it before work of this size. It throws if the request is to start again on a worker. */
export const spendEffort = (effort: number): void => RequestScope.current?.spend(effort);

/** As `spendEffort`, for work that is long by its nature. */
export const beginLargeWork = (): void => spendEffort(Infinity);

/** Call it before an effect that must not happen twice, such as a commit. The request then never starts again. */
export const stayOnThisThread = (): void => RequestScope.current?.stay();

/** Waits for work that another request has under way, if any. Should that request be handed over, this one does the work. */
export function joinOrDo<T>(underWay: Promise<T> | undefined, work: () => Promise<T>): Promise<T> {
  if (underWay === undefined) return work();
  return underWay.catch((error: unknown) => {
    if (error instanceof HandedOver) return work();
    throw error;
  });
}
