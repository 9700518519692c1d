import type { Database } from '../../core/storage/database.js';
import { FairQueue } from '../../fhir/work/fair-queue.js';
import { QueueLimit } from '../../fhir/work/queue-limit.js';
import { RequestScope, type Requester } from '../../fhir/work/request-scope.js';
import type { WorkerData } from './protocol.js';
import { WorkerThread } from './worker-thread.js';

// A request spends much of its time waiting for the compiler, the database or its client.
const REQUESTS_ON_A_THREAD = 4;
const IDLE_MS = 120_000;

interface Seat {
  thread: WorkerThread;
  requests: number;
  idleTimer?: NodeJS.Timeout;
}

/** Threads that start on demand and end when idle, with one queue. No requester gets more than half of the places. */
class Lane {
  private seats: Seat[] = [];
  private readonly queue: FairQueue;

  constructor(
    private readonly maxThreads: number,
    private readonly startThread: () => WorkerThread,
  ) {
    const places = maxThreads * REQUESTS_ON_A_THREAD;
    this.queue = new FairQueue(places, places / 2);
  }

  get threads(): WorkerThread[] {
    return this.seats.map(({ thread }) => thread);
  }

  run(
    requester: Requester | undefined,
    work: (thread: WorkerThread) => Promise<void>,
  ): Promise<void> {
    return this.queue.run(requester, async () => {
      const seat = this.leastBusy();
      clearTimeout(seat.idleTimer);
      seat.requests++;
      try {
        await work(seat.thread);
      } finally {
        if (--seat.requests === 0)
          seat.idleTimer = setTimeout(() => void seat.thread.stop(), IDLE_MS).unref();
      }
    });
  }

  private leastBusy(): Seat {
    this.seats = this.seats.filter(({ thread }) => !thread.hasEnded);
    const [least] = this.seats.toSorted((a, b) => a.requests - b.requests);
    if (least && (least.requests === 0 || this.seats.length >= this.maxThreads)) return least;
    const seat = { thread: RequestScope.outside(this.startThread), requests: 0 };
    this.seats.push(seat);
    return seat;
  }
}

/** The threads for large requests. Callers with no token have one to themselves, so they never hold up a writer. */
export class WorkerPool {
  readonly limit = new QueueLimit('a worker');
  private readonly withToken: Lane;
  private readonly anonymous: Lane;

  constructor(database: Database, data: Omit<WorkerData, 'isLive'>) {
    const start = () => new WorkerThread(database, data);
    this.withToken = new Lane(data.settings.workers, start);
    this.anonymous = new Lane(1, start);
    database.changes.subscribe((keys) => {
      for (const thread of this.threads) thread.tell(keys);
    });
  }

  private get threads(): WorkerThread[] {
    return [...this.withToken.threads, ...this.anonymous.threads];
  }

  /** Holds a place on a thread until `work` has ended. */
  run(
    requester: Requester | undefined,
    work: (thread: WorkerThread) => Promise<void>,
  ): Promise<void> {
    return (requester?.hasToken ? this.withToken : this.anonymous).run(requester, work);
  }

  async stop(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.stop()));
  }
}
