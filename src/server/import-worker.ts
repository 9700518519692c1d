// The other end of `ImportThread`.
import 'reflect-metadata';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Database, type WriteScheduler } from '../core/storage/database.js';
import {
  Channel,
  filesFrom,
  Importer,
  ImportWorkerEntry,
  type ServerSide,
  type ThreadSide,
} from '../features/packaging/index.js';
import { Settings } from '../settings.js';
import { ENTITIES, ServicesModule } from './services.module.js';

export const IMPORT_WORKER: ImportWorkerEntry = { url: new URL(import.meta.url) };

function serveImports(port: MessagePort): void {
  // It does not hear of the server's own writes, so it may cache nothing.
  const settings: Settings = Object.assign(new Settings(), workerData as Settings, { cacheMb: 0 });

  let services: Promise<INestApplicationContext> | undefined;
  let waitingWrite: (() => Promise<void>) | undefined;

  const inTurn: WriteScheduler = (write) =>
    new Promise((resolve, reject) => {
      waitingWrite = () => write().then(resolve, reject);
      server.call('awaitTurn').catch(reject);
    });

  async function start(): Promise<INestApplicationContext> {
    const database = await Database.openBeside(settings, inTurn, { entities: ENTITIES });
    database.changes.subscribe((keys) => void server.call('changed', keys && [...keys]));
    try {
      return await NestFactory.createApplicationContext(ServicesModule.with(settings, database), {
        logger: false,
        abortOnError: false,
      });
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  const server: Channel<ThreadSide, ServerSide> = new Channel<ThreadSide, ServerSide>(port, {
    async import(upload, caller, options) {
      services ??= start().catch((error: unknown) => {
        services = undefined;
        throw error;
      });
      const files = filesFrom(() => server.call('nextPiece', upload));
      return (await services).get(Importer).import(caller, files, options);
    },
    useTurn: async () => waitingWrite?.(),
    async close() {
      const started = await services;
      await started?.close();
      await started?.get(Database).close();
    },
  });
}

// The main thread imports this file only to learn where it is.
if (parentPort !== null) serveImports(parentPort);
