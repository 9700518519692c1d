import 'reflect-metadata';
import { channel } from 'node:diagnostics_channel';
import type { AddressInfo } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import { addressOf } from '../api/http/origin.js';
import { AdminToken } from '../core/access/admin-token.js';
import { systemUser } from '../core/access/permissions.js';
import { Database } from '../core/storage/database.js';
import { SharedMemory } from '../core/storage/shared-memory.js';
import { haltThreadStatements } from '../core/storage/thread-statements.js';
import { Importer } from '../features/packaging/index.js';
import { SigningKeys } from '../features/signatures/index.js';
import type { ImportReport } from '../fhir/files/import-report.js';
import type { Settings } from '../settings.js';
import { connectionOptionsFor, createApplication } from './application.js';
import { drain } from './draining.js';
import { tuneEngine } from './engine.js';
import { createAdapter } from './http-adapter.js';
import { Samples } from './samples.js';
import { SERVER_LOADED } from './script/loaded.js';
import { socketsOf } from './sockets.js';
import { endStalls } from './stalls.js';
import { workersIn } from './workers/hand-over.js';
import { scopeRequests } from './workers/request-scopes.js';
import { WorkerPool } from './workers/worker-pool.js';

const CUT_SHORT =
  'Stopping with work unfinished, as --max-stop-ms has passed. What was not committed is rolled back.';

export interface RunningServer {
  address: string;
  adminToken: AdminToken;
  /** Finishes the requests in hand and closes the database, or gives up at the deadline. The process is then to exit. */
  stop(): Promise<void>;
}

/** Migrates, imports, then listens. */
export async function startServer(
  settings: Settings,
  onImported: (what: string, report: ImportReport) => void,
): Promise<RunningServer> {
  tuneEngine();
  const adapter = await createAdapter(settings);
  const fastify = adapter.getInstance<FastifyInstance>();
  const { log, server } = fastify;
  const sockets = socketsOf(server);
  endStalls(server, sockets, settings.maxStallMs);
  // A log on a full disk, or one whose reader has gone, must not end the server.
  process.stderr.on('error', () => undefined);
  const database = await Database.open(
    settings,
    (details, message) => log.warn(details, message),
    connectionOptionsFor(settings, log),
  );
  try {
    const shared = new SharedMemory();
    const pool = new WorkerPool(database, { settings, sharedBlocks: shared.blocks });
    scopeRequests(
      fastify,
      settings,
      workersIn(pool, () => app),
    );
    const app: NestFastifyApplication = await createApplication(
      adapter,
      settings,
      database,
      shared,
    );
    const adminToken = app.get(AdminToken);
    if (adminToken.weakness !== undefined) log.warn(adminToken.weakness);
    await app.get(SigningKeys).start();
    channel(SERVER_LOADED).publish(undefined);

    const samples = settings.samples ? await app.get(Samples).load() : undefined;
    if (samples !== undefined) onImported('Samples', samples);
    if (settings.import.length > 0) {
      onImported(
        'Import',
        await app.get(Importer).importPaths(systemUser('import'), settings.import, {
          fhir: settings.fhir ?? 'r4',
          fhirIsDefault: settings.fhir === undefined,
        }),
      );
    }
    await app.listen(settings.port, settings.host);
    return {
      address: addressOf(settings.host, (server.address() as AddressInfo).port),
      adminToken,
      async stop() {
        const closed = drain(server, sockets, app.close())
          .then(() => pool.stop())
          .then(() => database.close());
        const deadline = pause(settings.maxStopMs, 'late', { ref: false });
        if ((await Promise.race([closed, deadline])) !== 'late') return;
        log.warn(CUT_SHORT);
        await haltThreadStatements();
      },
    };
  } catch (error) {
    await database.close();
    throw error;
  }
}
