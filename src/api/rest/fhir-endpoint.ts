import type { IncomingMessage } from 'node:http';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Authenticator } from '../../core/access/authenticator.js';
import type { Caller } from '../../core/access/permissions.js';
import { NotFound } from '../../fhir/errors.js';
import { operationOutcome } from '../../fhir/outcome.js';
import { FHIR_RELEASES, isFhirRelease, type FhirRelease } from '../../fhir/release.js';
import type { Syntax } from '../../fhir/text/media-type.js';
import { Settings } from '../../settings.js';
import { compressedFor, encodingFor } from '../http/compression.js';
import { notModified } from '../http/conditional.js';
import { LookupCache } from '../http/lookup-cache.js';
import { originOf } from '../http/origin.js';
import { failureOf } from '../http/status.js';
import type { FhirRequest } from './exchange.js';
import { CONTENT_TYPES, httpAnswerOf, type HttpAnswer } from './http-answer.js';
import { HttpPayload } from './http-payload.js';
import { negotiate, serialize } from './representation.js';
import { Router, splitTarget } from './router.js';

/** As much of what was asked for as can be read from a request that may itself be the fault. */
function formOfErrorsFor({ url, headers }: FastifyRequest): {
  fhir: FhirRelease;
  syntax: Syntax;
  pretty: boolean;
} {
  const [, release = '', search] = /^\/fhir\/?([^/?]*)[^?]*(.*)$/s.exec(url) ?? [];
  const query = new URLSearchParams(search);
  const fhir = isFhirRelease(release) ? release : 'r4';
  const syntax = negotiate(query.get('_format'), headers.accept, fhir);
  return {
    fhir,
    syntax: typeof syntax === 'string' ? syntax : 'json',
    pretty: query.get('_pretty') === 'true',
  };
}

/** All that shapes the answer to a lookup. */
export function questionIn(request: IncomingMessage): string | undefined {
  const encoding = request.method === 'GET' ? encodingFor(request) : undefined;
  if (encoding === undefined) return undefined;
  const { host = '', accept = '' } = request.headers;
  return `${request.url ?? ''}\n${host}\n${accept}\n${encoding}`;
}

function send(reply: FastifyReply, answer: Omit<HttpAnswer, 'status'>): FastifyReply {
  const { method, headers } = reply.request;
  const unchanged = method === 'POST' ? undefined : notModified(headers, answer);
  if (unchanged) return reply.code(304).headers(unchanged).send();
  return reply.headers(answer.headers).send(answer.bytes);
}

/** Carries `/fhir` between HTTP and the router. It is a plain Fastify route, as lookups pass here. */
@Injectable()
export class FhirEndpoint implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost,
    private readonly router: Router,
    private readonly authenticator: Authenticator,
    private readonly lookupCache: LookupCache,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    for (const url of ['/fhir', '/fhir/*'])
      fastify.all(url, (request, reply) => {
        this.serve(request, reply).catch((error: unknown) => reply.send(error));
      });
  }

  private async serve(http: FastifyRequest, reply: FastifyReply): Promise<void> {
    try {
      const identity = this.authenticator.identify(http);
      const caller = identity instanceof Promise ? await identity : identity;
      const question = questionIn(http.raw);
      const known = question && this.lookupCache.recall(caller, question);
      if (known) return void send(reply, known);

      const keep = question && this.lookupCache.keeperFor(caller, question);
      const given = await this.answer(http, caller);
      const { status, headers, bytes, isLookup, isConditional, stored } = given;
      if (!isLookup || !keep || bytes === undefined) return void send(reply.code(status), given);
      const answer = await compressedFor(http.raw, { headers, bytes, isConditional });
      keep(answer, answer.bytes === bytes ? stored : undefined);
      void send(reply, answer);
    } catch (error) {
      const { status, findings, headers } = failureOf(error, http.log);
      const { fhir, syntax, pretty } = formOfErrorsFor(http);
      void reply.code(status).headers({
        ...headers,
        'cache-control': 'no-store',
        'content-type': CONTENT_TYPES[syntax],
      });
      void reply.send(serialize(operationOutcome(findings), fhir, syntax, pretty));
    }
  }

  private async answer(http: FastifyRequest, caller: Caller): Promise<HttpAnswer> {
    const { path, query } = splitTarget(http.url);
    const [, fhir = ''] = path.splice(0, 2);
    if (!isFhirRelease(fhir))
      throw new NotFound(
        `The FHIR bases are ${FHIR_RELEASES.map((name) => `/fhir/${name}`).join(', ')}.`,
      );
    const syntax = negotiate(query.get('_format'), http.headers.accept, fhir);
    // A write must not take effect and then be answered as refused. An operation may give other media.
    if (typeof syntax !== 'string' && !this.router.mayGiveBytes(path)) throw syntax;

    const request: FhirRequest = {
      caller,
      fhir,
      base: `${originOf(http, this.settings)}/fhir/${fhir}`,
      method: http.method,
      path,
      query,
      headers: http.headers,
      payload: new HttpPayload(http.raw, fhir, this.settings),
    };
    return httpAnswerOf(request, await this.router.handle(request), syntax, this.settings);
  }
}
