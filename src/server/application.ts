// What the main thread and the workers start alike.
import { NestFactory } from '@nestjs/core';
import type { FastifyAdapter, NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyBaseLogger } from 'fastify';
import type { ConnectionOptions } from '../core/storage/backend.js';
import type { Database } from '../core/storage/database.js';
import type { SharedMemory } from '../core/storage/shared-memory.js';
import type { Settings } from '../settings.js';
import { AppModule } from './app.module.js';
import { ENTITIES } from './services.module.js';

export const connectionOptionsFor = (
  { logLevel }: Settings,
  log: FastifyBaseLogger,
): ConnectionOptions => ({
  entities: ENTITIES,
  logSql: logLevel === 'trace' ? (sql) => log.trace({ sql }, 'query') : undefined,
});

export async function createApplication(
  adapter: FastifyAdapter,
  settings: Settings,
  database: Database,
  shared: SharedMemory,
): Promise<NestFastifyApplication> {
  const app = await NestFactory.create<NestFastifyApplication>(
    await AppModule.with(settings, database, shared),
    adapter,
    { logger: false, bodyParser: false, abortOnError: false },
  );
  return app.init();
}
