import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { questionFor } from '../api/graphql/lookups.js';
import { notModified } from '../api/http/conditional.js';
import { LookupCache, type CachedAnswer } from '../api/http/lookup-cache.js';
import { Metrics, type LookupApi } from '../api/http/metrics.js';
import { questionIn } from '../api/rest/fhir-endpoint.js';
import { Authenticator } from '../core/access/authenticator.js';
import { Settings } from '../settings.js';
import { securityHeadersFor } from './http-adapter.js';
import { PreparedHead } from './prepared-head.js';
import { REQUEST_ID_HEADER, requestIdOf } from './request-ids.js';

const isPlainQuery = ({ method, url, headers }: IncomingMessage): boolean =>
  method === 'POST' &&
  url === '/graphql' &&
  /^application\/json(; ?charset=utf-8)?$/i.test(headers['content-type'] ?? '') &&
  headers['content-encoding'] === undefined &&
  Number(headers['content-length']) > 0;

/** If all of the body has arrived. It is put back, for whoever reads it next. */
function questionInBody(request: IncomingMessage): string | undefined {
  const body = request.read() as Buffer | null;
  if (body === null) return undefined;
  request.unshift(body);
  const isWhole = body.length === Number(request.headers['content-length']);
  return isWhole ? questionFor(request, body.toString()) : undefined;
}

/**
 * Sends a remembered lookup before Fastify sees the request, since its hooks take as long as
 * the rest. A request that needs one of them (CORS, the request log, a first sign-in) goes on to it.
 */
@Injectable()
export class FastPath implements OnModuleInit {
  private readonly heads = new WeakMap<CachedAnswer['headers'], PreparedHead>();
  private readonly securityHeaders: Record<string, string>;

  constructor(
    private readonly host: HttpAdapterHost,
    private readonly authenticator: Authenticator,
    private readonly lookupCache: LookupCache,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {
    this.securityHeaders = securityHeadersFor(settings);
  }

  onModuleInit(): void {
    if (['info', 'trace'].includes(this.settings.logLevel)) return;
    const { server } = this.host.httpAdapter.getInstance<FastifyInstance>();
    const [route] = server.listeners('request') as [RequestListener];
    const answer = (
      api: LookupApi,
      question: string | undefined,
      request: IncomingMessage,
      response: ServerResponse,
    ) => {
      const caller = question && this.authenticator.callerAtHand(request);
      const known = caller && this.lookupCache.recall(caller, question);
      if (known && !notModified(request.headers, known)) this.send(api, known, request, response);
      else route(request, response);
    };
    server.off('request', route).on('request', (request, response) => {
      if (!server.listening || request.headers.origin !== undefined) route(request, response);
      else if (!isPlainQuery(request)) answer('fhir', questionIn(request), request, response);
      else
        request.once('readable', () =>
          answer('graphql', questionInBody(request), request, response),
        );
    });
  }

  private send(
    api: LookupApi,
    answer: CachedAnswer,
    request: IncomingMessage,
    response: ServerResponse,
  ): void {
    let head = this.heads.get(answer.headers);
    if (head === undefined)
      this.heads.set(
        answer.headers,
        (head = new PreparedHead([this.securityHeaders, answer.headers])),
      );
    const length = String(answer.bytes.length);
    head.write(response, ['content-length', length, REQUEST_ID_HEADER, requestIdOf(request)]);
    response.end(answer.bytes);
    if (api === 'graphql') request.resume();
    this.metrics.countFastAnswer(api);
  }
}
