import type { FastifyInstance } from 'fastify';
import { PRODUCT_VERSION } from '../installation.js';
import type { ChangeFeed } from '../storage/change-feed.js';

/**
 * `HealthController` takes a feed that is not live for a database that is down, but a server that
 * only cannot cache is healthy. Call it before the routes are added.
 */
export function stayHealthyUncached(fastify: FastifyInstance, changes: ChangeFeed): void {
  fastify.addHook('onRoute', (route) => {
    if (route.url !== '/health') return;
    route.preHandler = (_request, reply, done) => {
      if (changes.isLive || !changes.isReachable) done();
      else void reply.send({ status: 'ok', version: PRODUCT_VERSION });
    };
  });
}
