// What a worker thread runs: the whole server, without a port. `WorkerThread` is the other end.
import 'reflect-metadata';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { FastifyInstance } from 'fastify';
import { Authenticator } from '../../core/access/authenticator.js';
import { Database, type WriteScheduler } from '../../core/storage/database.js';
import { SharedMemory } from '../../core/storage/shared-memory.js';
import { collectIfSwollen, collectWhenIdle } from '../../fhir/sandbox/idle-collection.js';
import { borrowSandboxes } from '../../fhir/sandbox/shared-sandboxes.js';
import { RequestScope } from '../../fhir/work/request-scope.js';
import { Settings } from '../../settings.js';
import { connectionOptionsFor, createApplication } from '../application.js';
import { createAdapter } from '../http-adapter.js';
import { Channel } from './channel.js';
import { ChannelSockets, type ChannelSocket } from './channel-socket.js';
import type { Changes, MainSide, WorkerData, WorkerSide } from './protocol.js';
import { scopeRequests } from './request-scopes.js';

export const WORKER_MAIN_URL = import.meta.url;

function serve(port: MessagePort, data: WorkerData): void {
  const settings = Object.assign(new Settings(), data.settings);
  let { isLive } = data;
  let database: Database | undefined;
  let waitingWrite: (() => Promise<unknown>) | undefined;
  let written: Changes = [];
  let isHearing = false;
  const underWay = new Map<number, Promise<void>>();

  const inTurn: WriteScheduler = async <T>(write: () => Promise<T>) => {
    let start!: () => void;
    // It runs in the context of the request that asked for it.
    const result = new Promise<void>((resolve) => (start = resolve)).then(write);
    waitingWrite = () => (start(), result.catch(() => undefined));
    await main.call('awaitTurn');
    return result;
  };

  async function start() {
    const adapter = await createAdapter(settings, (line) => void main.call('log', line));
    const fastify = adapter.getInstance<FastifyInstance>();
    scopeRequests(fastify, settings);
    fastify.addHook('onRequest', ({ socket }, _reply, done) => {
      const scope = RequestScope.current as RequestScope;
      underWay.set(
        (socket as unknown as ChannelSocket).id,
        new Promise((ended) => (scope.onClose = ended)),
      );
      done();
    });
    const opened = await Database.openBeside(
      settings,
      inTurn,
      connectionOptionsFor(settings, fastify.log),
    );
    database = opened;
    opened.changes.isLive = isLive;
    opened.changes.subscribe((keys) => {
      if (!isHearing) written = keys && written && [...written, ...keys];
    });
    const app = await createApplication(
      adapter,
      settings,
      opened,
      new SharedMemory(data.sharedBlocks),
    );
    await fastify.ready();
    return { app, server: fastify.server };
  }

  const sockets = new ChannelSockets({
    receive: (...args) => main.call('receive', ...args),
    hangUp: (id) => main.call('hangUp', id),
  });
  const main: Channel<WorkerSide, MainSide> = new Channel<WorkerSide, MainSide>(port, {
    ...sockets.calls,
    async connect(id, { caller, ...addresses }) {
      const { app, server } = await started;
      const socket = Object.assign(sockets.add(id), addresses);
      app.get(Authenticator).vouch(socket, caller);
      server.emit('connection', socket);
    },
    async finish(id) {
      await underWay.get(id);
      underWay.delete(id);
      if (underWay.size === 0) await collectIfSwollen();
      collectWhenIdle();
    },
    async useTurn() {
      written = [];
      await waitingWrite?.();
      return written;
    },
    hear(changes, isNowLive) {
      isLive = isNowLive;
      if (database === undefined) return;
      database.changes.isLive = isLive;
      isHearing = true;
      database.changes.publish(changes);
      isHearing = false;
    },
    async close() {
      await started.then(({ app }) => app.close()).finally(() => database?.close());
    },
  });
  borrowSandboxes((name, job) => main.call('runSandboxed', name, job));
  const started = start();
  // The first connection is told.
  started.catch(() => undefined);
}

// The main thread imports this file only to learn where it is.
if (parentPort !== null) serve(parentPort, workerData as WorkerData);
