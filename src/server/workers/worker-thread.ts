import type { Duplex } from 'node:stream';
import { Worker } from 'node:worker_threads';
import type { Database } from '../../core/storage/database.js';
import { runForWorker } from '../../fhir/sandbox/shared-sandboxes.js';
import { Channel } from './channel.js';
import { ChannelSockets } from './channel-socket.js';
import type { MainSide, Peer, WorkerData, WorkerSide } from './protocol.js';
import { WORKER_MAIN_URL } from './worker-main.js';

// V8 would take 48 MB for each thread.
const YOUNG_GENERATION_MB = 12;

/** A thread that serves requests. It has its own connection and caches, and takes its turns to write from the main thread's queue. */
export class WorkerThread {
  hasEnded = false;
  private readonly worker: Worker;
  private readonly channel: Channel<MainSide, WorkerSide>;
  private readonly sockets: ChannelSockets;
  private lastSocket = 0;

  constructor(
    private readonly database: Database,
    workerData: Omit<WorkerData, 'isLive'>,
  ) {
    this.worker = new Worker(new URL(WORKER_MAIN_URL), {
      workerData: { ...workerData, isLive: database.changes.isLive } satisfies WorkerData,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    });
    this.sockets = new ChannelSockets({
      receive: (...args) => this.channel.call('receive', ...args),
      hangUp: (id) => this.channel.call('hangUp', id),
    });
    this.channel = new Channel<MainSide, WorkerSide>(this.worker, {
      ...this.sockets.calls,
      awaitTurn: () =>
        database.lendTurn(() => this.lendTurn()).then(() => database.changes.reachPeers()),
      runSandboxed: runForWorker,
      log: (line) => void process.stderr.write(line),
    });
    this.worker.on('error', (error) => this.end(error));
    this.worker.on('exit', () => this.end(new Error('The worker has ended')));
  }

  /** Gives `use` a connection to the worker's HTTP server, and ends when the worker is done with it too. */
  async connect(peer: Peer, use: (socket: Duplex) => Promise<void>): Promise<void> {
    const id = ++this.lastSocket;
    // It could not start, so the next request gets another.
    await this.channel.call('connect', id, peer).catch((error: unknown) => {
      void this.stop();
      throw error;
    });
    const socket = this.sockets.add(id);
    try {
      await use(socket);
    } finally {
      socket.destroy();
      await this.channel.call('finish', id).catch(() => undefined);
    }
  }

  /** Calls arrive in order, so no later request finds what these changes have outdated. */
  tell(keys: Iterable<string> | undefined): void {
    this.channel
      .call('hear', keys && [...keys], this.database.changes.isLive)
      .catch(() => undefined);
  }

  async stop(): Promise<void> {
    this.hasEnded = true;
    await this.channel.call('close').catch(() => undefined);
    await this.worker.terminate();
  }

  private async lendTurn(): Promise<void> {
    // If it ends meanwhile, it may have committed without saying so.
    const changes = await this.channel.call('useTurn').catch(() => undefined);
    this.database.changes.publish(changes);
  }

  private end(error: Error): void {
    this.hasEnded = true;
    this.channel.fail(error);
    this.sockets.destroyAll(error);
  }
}
