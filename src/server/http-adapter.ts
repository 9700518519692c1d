import compress from '@fastify/compress';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { LogController, type FastifyInstance, type FastifyReply } from 'fastify';
import { GZIP_OPTIONS } from '../api/http/compression.js';
import { sendFailure } from '../api/http/outcome.filter.js';
import { stringifyJson, type Json } from '../fhir/json.js';
import type { Settings } from '../settings.js';
import { redacting } from './redaction.js';
import { REQUEST_ID_HEADER, requestIdOf } from './request-ids.js';

const EXPOSED_HEADERS = [
  'etag',
  'location',
  'content-location',
  'last-modified',
  'warning',
  'retry-after',
  REQUEST_ID_HEADER,
  'canonry-change-set',
  'canonry-version-algorithm',
  'canonry-version-algorithm-source',
];

/** Stored HTML, SVG and narrative are users' text. Only the server's own pages set a policy that runs script. */
export const securityHeadersFor = ({ publicUrl }: Settings): Record<string, string> => ({
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  ...(publicUrl?.startsWith('https:') && { 'strict-transport-security': 'max-age=31536000' }),
});

/** A worker gives `sendToLog`. Its requests are logged by the main thread. */
export async function createAdapter(
  settings: Settings,
  sendToLog?: (line: string) => undefined,
): Promise<FastifyAdapter> {
  const { logLevel, corsOrigin, trustProxy, adminToken } = settings;
  const securityHeaders = securityHeadersFor(settings);
  const withCommonHeaders = (reply: FastifyReply) =>
    reply.headers(securityHeaders).header(REQUEST_ID_HEADER, reply.request.id);
  const adapter = new FastifyAdapter({
    logger: { level: logLevel, stream: redacting(adminToken, sendToLog) },
    logController: new LogController({ disableRequestLogging: sendToLog !== undefined }),
    genReqId: requestIdOf,
    trustProxy: trustProxy.length > 0 && trustProxy,
    // A package's name and version are steps of a path.
    routerOptions: { maxParamLength: 512 },
    forceCloseConnections: 'idle',
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) =>
      sendFailure(withCommonHeaders(reply), error),
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  fastify.addHook('onRequest', (_request, reply, done) => {
    void withCommonHeaders(reply);
    done();
  });
  // Handlers read their own bodies, once they know the caller, and without rounding numbers.
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _body, done) => done(null));
  // Their answers keep the digits too.
  fastify.setReplySerializer((payload) => stringifyJson(payload as Json));

  await fastify.register(compress, {
    encodings: ['gzip', 'br'],
    globalDecompression: false,
    zlibOptions: GZIP_OPTIONS,
  });
  if (corsOrigin.length > 0) {
    await fastify.register((await import('@fastify/cors')).default, {
      origin: corsOrigin.includes('*') ? '*' : corsOrigin,
      methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
      exposedHeaders: EXPOSED_HEADERS,
    });
  }
  return adapter;
}
