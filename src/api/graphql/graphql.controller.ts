import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { parse } from 'graphql';
import { z } from 'zod';
import { Authenticator } from '../../core/access/authenticator.js';
import { ResourceBodies } from '../../core/artifacts/resource-bodies.js';
import { BadParameter } from '../../fhir/errors.js';
import { asObject, jsonBytes, type JsonObject } from '../../fhir/json.js';
import { parseJson } from '../../fhir/json-parser.js';
import { essenceOf } from '../../fhir/text/media-type.js';
import { Settings } from '../../settings.js';
import { Allow } from '../http/allow.js';
import { sendAsset } from '../http/assets.js';
import { compressedFor } from '../http/compression.js';
import { Exchanges } from '../http/exchanges.js';
import { LookupCache, sendAnswer, type CachedAnswer } from '../http/lookup-cache.js';
import { textOfBody } from '../http/request-body.js';
import { formatError } from './errors.js';
import { explainOverflow, PARSE_OPTIONS } from './limits.js';
import { questionFor } from './lookups.js';
import { contentTypeFor, graphqlRequestIn, operationIn } from './request.js';
import { RequestContext } from './request-context.js';
import { SchemaLoader } from './schema-loader.js';

// These two only describe a request. `graphqlRequestIn` reads it.
const GraphqlBody = z.object({
  query: z.string(),
  variables: z.record(z.string(), z.unknown()).nullish(),
  operationName: z.string().nullish(),
});
const GraphqlQuery = GraphqlBody.extend({ variables: z.string().optional().describe('As JSON.') });

const answerOf = ({ headers }: FastifyRequest, result: JsonObject): CachedAnswer => ({
  headers: { 'cache-control': 'no-store', 'content-type': contentTypeFor(headers.accept) },
  bytes: jsonBytes(result),
});

/** What this controller and the hook before execution tell each other. */
export interface OperationContext {
  operationName: string | undefined;
  isLookup: boolean;
}

/** Mercurius's own route would round decimals, going in and coming out. */
@Controller()
export class GraphqlController {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly bodies: ResourceBodies,
    private readonly lookupCache: LookupCache,
    private readonly schema: SchemaLoader,
    private readonly settings: Settings,
  ) {}

  @Post('graphql')
  @Allow('public', 'Runs a GraphQL query or mutation. Each field needs its own permission.')
  @Exchanges({ body: GraphqlBody, gives: 'GraphqlAnswer' })
  post(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.answer(request, reply, async () => {
      const text = await textOfBody(request.raw, this.settings);
      return essenceOf(request.headers['content-type'] ?? '') === 'application/graphql'
        ? JSON.stringify({ query: text })
        : text;
    });
  }

  @Get('graphql')
  @Allow('public', 'Runs a GraphQL query. A browser gets GraphiQL.')
  @Exchanges({ query: GraphqlQuery, gives: 'GraphqlAnswer' })
  get(
    @Req() request: FastifyRequest<{ Querystring: JsonObject }>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { query, headers } = request;
    if (query.query === undefined && headers.accept?.includes('text/html'))
      return this.graphiql(reply);
    return this.answer(request, reply, () => Promise.resolve(JSON.stringify(query)));
  }

  @Get('graphiql')
  @Allow('public')
  graphiql(@Res() reply: FastifyReply): Promise<void> {
    return sendAsset(reply, 'graphiql', 'index.html');
  }

  @Get('graphiql/:file')
  @Allow('public')
  asset(@Param('file') file: string, @Res() reply: FastifyReply): Promise<void> {
    return sendAsset(reply, 'graphiql', file);
  }

  /** `read` gives the operation as JSON. */
  private async answer(
    request: FastifyRequest,
    reply: FastifyReply,
    read: () => Promise<string>,
  ): Promise<void> {
    try {
      const caller = await this.authenticator.identify(request);
      const text = await read();
      const question = questionFor(request.raw, text);
      const known = question && this.lookupCache.recall(caller, question);
      if (known) {
        // Nest has set 201, as for any POST.
        await sendAnswer(reply.code(200), known);
        return;
      }

      const keep = question && this.lookupCache.keeperFor(caller, question);
      const { query, variables, operationName } = graphqlRequestIn(
        parseJson(text, this.settings),
        this.settings,
      );
      // Mercurius fails on a GET whose operation it cannot find.
      if (request.method === 'GET') operationIn(parse(query, PARSE_OPTIONS), operationName);
      const context = Object.assign(
        new RequestContext(caller, this.bodies, this.settings),
        { reply, variables },
        { operationName, isLookup: false } as OperationContext,
      );
      await this.schema.load();
      const { data, errors } = await request.server.graphql<JsonObject>(
        query,
        context,
        variables,
        operationName,
      );
      let answer = answerOf(request, {
        errors: errors?.slice(0, 100).map((error) => formatError(error, request.log)),
        data,
      });
      if (keep && context.isLookup && errors === undefined)
        keep((answer = await compressedFor(request.raw, answer)));
      await sendAnswer(reply.code(200), answer);
    } catch (error) {
      // Mercurius wraps what is wrong with a document.
      const { errors: causes, statusCode } = error as { errors?: unknown[]; statusCode?: number };
      const errors = (
        statusCode === 405 ? [new BadParameter('A mutation takes POST.')] : (causes ?? [error])
      ).map((cause) => formatError(explainOverflow(cause, this.settings), request.log));
      const status = statusCode === 405 ? 405 : (asObject(errors[0]?.extensions)?.status as number);
      await sendAnswer(reply.code(status), answerOf(request, { errors }));
    }
  }
}
