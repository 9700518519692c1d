// The next server. Most of a start is loading packages, so it does that before it is needed.
import { once } from 'node:events';

const PACKAGES = [
  'reflect-metadata',
  '@nestjs/core',
  '@nestjs/graphql',
  '@nestjs/mercurius',
  '@nestjs/platform-fastify',
  '@fastify/compress',
  'mercurius',
  'prom-client',
  'sqlite3',
  'typeorm',
  'zod',
];

// However `npm run dev` ends, this process must not keep the lock on the data folder.
process.on('disconnect', () => process.exit());

const needed = once(process, 'message');
for (const name of PACKAGES) await import(name);
await needed;
// A server that fails to start ends by having nothing left to do.
process.channel.unref();
await import('../../dist/src/cli/start.js');
