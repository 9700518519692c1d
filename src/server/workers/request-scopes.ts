import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { RequestScope } from '../../fhir/work/request-scope.js';
import type { Settings } from '../../settings.js';

/** Where the main thread sends a request that has turned out to be large. */
export interface Workers {
  /** Takes a place in their queue, or throws. Gives the function that frees it. */
  reserve(scope: RequestScope): () => void;
  /** Has a worker answer the request. */
  answer(reply: FastifyReply, scope: RequestScope): Promise<void>;
}

interface Serving {
  scope: RequestScope;
  freePlace?: () => void;
}

/**
 * Runs each request in a `RequestScope`. Where that was handed over, whatever the handler then
 * answers is dropped, and a worker answers.
 */
export function scopeRequests(
  fastify: FastifyInstance,
  { maxQueue }: Settings,
  workers?: Workers,
): void {
  const servings = new WeakMap<FastifyRequest, Serving>();

  fastify.addHook('onRequest', (request, _reply, done) => {
    const reserve = workers && (() => void (serving.freePlace = workers.reserve(serving.scope)));
    const serving: Serving = { scope: new RequestScope(maxQueue, reserve) };
    servings.set(request, serving);
    serving.scope.open(done);
  });

  fastify.addHook('onSend', (request, reply, payload, done) => {
    const serving = servings.get(request);
    if (serving === undefined) {
      done();
      return;
    }
    servings.delete(request);
    const { scope, freePlace } = serving;
    if (workers && scope.isHandedOver) {
      workers
        .answer(reply, scope)
        .finally(() => {
          freePlace?.();
          scope.close();
        })
        .catch(done);
      return;
    }
    scope.stay();
    // Work goes on behind an answer that is streamed.
    if (payload instanceof Readable && !payload.closed) payload.once('close', () => scope.close());
    else scope.close();
    done();
  });
}
