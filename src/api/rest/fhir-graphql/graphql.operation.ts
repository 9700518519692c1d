import { buffer } from 'node:stream/consumers';
import { Injectable } from '@nestjs/common';
import { GraphQLError } from 'graphql';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { ResourceReader } from '../../../core/artifacts/resource-reader.js';
import { Links } from '../../../core/search/links.js';
import { Search } from '../../../core/search/search.js';
import { BadParameter } from '../../../fhir/errors.js';
import { asObject, jsonBytes, type Json, type JsonObject } from '../../../fhir/json.js';
import { parseJson } from '../../../fhir/json-parser.js';
import { operationOutcome } from '../../../fhir/outcome.js';
import { charsetOf, essenceOf } from '../../../fhir/text/media-type.js';
import { decodeText } from '../../../fhir/text/text.js';
import { Settings } from '../../../settings.js';
import { formatError } from '../../graphql/errors.js';
import { explainOverflow } from '../../graphql/limits.js';
import { contentTypeFor, graphqlRequestIn } from '../../graphql/request.js';
import { RequestContext } from '../../graphql/request-context.js';
import { Log } from '../../http/log.js';
import { failureOf } from '../../http/status.js';
import type { FhirResponse } from '../exchange.js';
import { declareOperation, FhirOperation, type CallTo } from '../operation.js';
import { givenIn } from '../operation-input.js';

const GRAPHQL = declareOperation({
  name: 'graphql',
  description:
    "Runs a query in FHIR's GraphQL, on the base or on one resource. A POST may send it as JSON or as application/graphql.",
  permission: 'read',
  changesState: false,
  levels: ['system', 'instance'],
  types: 'all',
  parameters: {
    query: { type: 'string', documentation: 'The GraphQL document, unless the body has it.' },
    variables: { type: 'string', documentation: 'Its variables, as a JSON object.' },
    operationName: { type: 'string', documentation: 'The operation to run, if it has several.' },
  },
  body: 'raw',
  bodyTypes: ['application/json', 'application/graphql'],
  returns: 'Binary',
});

type GraphqlCall = CallTo<typeof GRAPHQL>;

/** What is wrong with the document is the caller's fault too. */
const asRefusal = (error: unknown): unknown =>
  error instanceof GraphQLError
    ? (error.originalError ?? new BadParameter(error.message.slice(0, 2000)))
    : error;

@Injectable()
export class GraphqlOperation {
  constructor(
    private readonly reader: ResourceReader,
    private readonly bodies: ResourceBodies,
    private readonly search: Search,
    private readonly links: Links,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  @FhirOperation(GRAPHQL)
  async graphql(call: GraphqlCall): Promise<FhirResponse> {
    const { reader, search, links, settings } = this;
    const { caller, fhir, base } = call;
    const answer = (status: number, result: JsonObject): FhirResponse => ({
      status,
      headers: { 'cache-control': 'no-store' },
      content: { contentType: contentTypeFor(call.headers.accept), bytes: jsonBytes(result) },
    });
    try {
      const asked = graphqlRequestIn(
        { ...call.input, ...(await this.givenInBody(call)) },
        settings,
      );
      const focus = call.type === '' ? undefined : await call.target();
      const request = new RequestContext(caller, this.bodies, settings);
      // It waits for its first use, to keep the server's start short.
      const { runQuery } = await import('./run-query.js');
      const context = { fhir, base, request, reader, search, links, settings };
      return answer(200, { data: await runQuery(context, asked, focus) });
    } catch (error) {
      const cause = explainOverflow(error, settings);
      // An entry of a Bundle fails as any other does, and so undoes its transaction.
      if (call.isEntry) throw asRefusal(cause);
      const formatted = formatError(cause, this.log);
      // The line above has logged it.
      const { status, findings } = failureOf(asRefusal(cause), { error: () => undefined });
      const extensions = {
        ...asObject(formatted.extensions),
        resource: operationOutcome(findings),
      };
      return answer(status, { errors: [{ ...formatted, extensions }] });
    }
  }

  private async givenInBody({ method, isEntry, payload }: GraphqlCall): Promise<JsonObject> {
    if (method !== 'POST') return {};
    let body: Json;
    if (isEntry) body = await payload.json();
    else {
      const { contentType = '' } = payload;
      const text = decodeText(await buffer(payload.stream()), charsetOf(contentType));
      if (text.trim() === '') return {};
      if (essenceOf(contentType) === 'application/graphql') return { query: text };
      body = parseJson(text, this.settings);
    }
    const object = asObject(body) ?? {};
    return object.resourceType === 'Parameters' ? Object.fromEntries(givenIn(object)) : object;
  }
}
