import type { INestApplicationContext } from '@nestjs/common';
import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { Metrics } from '../../api/http/metrics.js';
import { chunksTakenFrom } from '../../api/http/request-body.js';
import { Authenticator } from '../../core/access/authenticator.js';
import type { RequestScope } from '../../fhir/work/request-scope.js';
import { REQUEST_ID_HEADER } from '../request-ids.js';
import type { Workers } from './request-scopes.js';
import type { WorkerPool } from './worker-pool.js';

/** They are about one connection, and the main thread has seen to them. */
const OF_ONE_HOP = new Set(['connection', 'keep-alive', 'expect', 'upgrade', 'te']);

const passedOn = ({ headers }: IncomingMessage, ...alsoLeftOut: string[]) =>
  Object.fromEntries(
    Object.entries(headers).filter(
      ([name]) => !OF_ONE_HOP.has(name) && !alsoLeftOut.includes(name),
    ),
  );

/** Sends the request again, over `socket`, and that answer to the client. It throws only if nothing has been sent. */
async function relay(reply: FastifyReply, socket: Duplex): Promise<void> {
  const { raw: request, id } = reply.request;
  const outgoing = httpRequest({
    createConnection: () => socket,
    method: request.method,
    path: request.url,
    setHost: false,
    // With "close", an early refusal would be lost while the body is still being sent.
    headers: { host: '', ...passedOn(request), connection: 'keep-alive', [REQUEST_ID_HEADER]: id },
  });
  // Until there is an answer, `once` reports an error. After that, the answer does.
  outgoing.on('error', () => undefined);
  const closed = new Promise<void>((resolve) => {
    if (reply.raw.destroyed) resolve();
    else reply.raw.once('close', resolve);
  }).then(() => outgoing.destroy());
  for (const chunk of chunksTakenFrom(request)) outgoing.write(chunk);
  if (request.readableEnded) outgoing.end();
  else request.pipe(outgoing).flushHeaders();
  try {
    const [answer] = (await once(outgoing, 'response')) as [IncomingMessage];
    reply.hijack().raw.writeHead(answer.statusCode ?? 500, passedOn(answer, 'transfer-encoding'));
    answer.on('error', () => reply.raw.destroy()).pipe(reply.raw);
    await closed;
  } catch (error) {
    if (!reply.raw.destroyed) throw error;
  } finally {
    request.unpipe().resume();
  }
}

/** `appOf` gives the application, which is made after the hooks that need this. */
export const workersIn = (pool: WorkerPool, appOf: () => INestApplicationContext): Workers => ({
  reserve: (scope) => pool.limit.admit(scope),
  async answer(reply: FastifyReply, scope: RequestScope) {
    appOf().get(Metrics).handedOver.inc();
    const caller = await appOf().get(Authenticator).identify(reply.request);
    const { remoteAddress, localAddress, localPort } = reply.request.socket;
    await pool.run(scope.requester, async (thread) => {
      if (reply.raw.destroyed) return;
      const peer = { caller, remoteAddress, localAddress, localPort };
      await thread.connect(peer, (socket) => relay(reply, socket));
    });
  },
});
