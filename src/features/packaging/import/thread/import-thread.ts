import { Worker } from 'node:worker_threads';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { demand, type Caller } from '../../../../core/access/permissions.js';
import { Database } from '../../../../core/storage/database.js';
import type { ImportReport } from '../../../../fhir/files/import-report.js';
import { Settings } from '../../../../settings.js';
import type { IncomingFiles } from '../../files/file-reader.js';
import type { ImportOptions } from '../import-run.js';
import { Importer } from '../importer.js';
import { Channel } from './channel.js';
import { filesFrom, piecesOf, type NextPiece, type Piece } from './pieces.js';
import { ImportWorkerEntry, type ServerSide, type ThreadSide } from './protocol.js';

// Less than this is stored sooner than a thread starts.
const SMALL_UPLOAD_BYTES = 128 * 1024;
const BYTES_OF_A_HEAD = 1024;
const IDLE_MS = 5000;

interface Thread {
  worker: Worker;
  channel: Channel<ServerSide, ThreadSide>;
}

async function startOf(next: NextPiece): Promise<{ pieces: Piece[]; isAll: boolean }> {
  const pieces: Piece[] = [];
  for (let bytes = 0; bytes <= SMALL_UPLOAD_BYTES;) {
    const piece = await next();
    if (piece === undefined) return { pieces, isAll: true };
    pieces.push(piece);
    bytes += piece instanceof Uint8Array ? piece.length : BYTES_OF_A_HEAD;
  }
  return { pieces, isAll: false };
}

/**
 * Runs large imports on a thread of their own, so that lookups do not wait for them. The thread has
 * the same services and its own connection, and takes its turns to write from this one's queue.
 */
@Injectable()
export class ImportThread implements OnModuleDestroy {
  private readonly uploads = new Map<number, NextPiece>();
  private lastUpload = 0;
  private thread: Thread | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private readonly running = new Set<Promise<unknown>>();

  constructor(
    private readonly importer: Importer,
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly entry: ImportWorkerEntry,
  ) {}

  async import(
    caller: Caller,
    files: IncomingFiles,
    options: ImportOptions,
  ): Promise<ImportReport> {
    demand(caller, 'import');
    // Another connection could not join the caller's transaction.
    if (this.database.openTransaction) return this.importer.import(caller, files, options);
    const source = piecesOf(files);
    try {
      const read = async () => (await source.next()).value;
      const { pieces, isAll } = await startOf(read);
      const next = async () => pieces.shift() ?? read();
      if (isAll) return await this.importer.import(caller, filesFrom(next), options);
      const report = this.onThread(caller, next, options);
      this.running.add(report);
      return await report.finally(() => this.running.delete(report));
    } finally {
      await source.return(undefined);
    }
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.allSettled(this.running);
    await this.stop();
  }

  private async onThread(
    caller: Caller,
    next: NextPiece,
    options: ImportOptions,
  ): Promise<ImportReport> {
    const upload = ++this.lastUpload;
    this.uploads.set(upload, next);
    clearTimeout(this.idleTimer);
    try {
      return await (this.thread ??= this.start()).channel.call('import', upload, caller, options);
    } finally {
      this.uploads.delete(upload);
      if (this.uploads.size === 0) this.idleTimer = setTimeout(() => void this.stop(), IDLE_MS);
    }
  }

  private start(): Thread {
    const { database, uploads } = this;
    const worker = new Worker(this.entry.url, {
      workerData: this.settings,
    });
    const channel: Thread['channel'] = new Channel<ServerSide, ThreadSide>(worker, {
      nextPiece: async (upload) => uploads.get(upload)?.(),
      awaitTurn: () => database.lendTurn(() => channel.call('useTurn')),
      changed: (keys) => database.changes.publish(keys),
    });
    worker.on('error', (error) => {
      channel.fail(error);
      // It may have committed without saying so.
      database.changes.publish(undefined);
    });
    worker.on('exit', () => {
      channel.fail(new Error('The import thread has ended'));
      if (this.thread?.worker === worker) this.thread = undefined;
    });
    return { worker, channel };
  }

  private async stop(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    clearTimeout(this.idleTimer);
    await thread?.channel.call('close').catch(() => undefined);
    await thread?.worker.terminate();
  }
}
