import { asObject, asString, objectsIn, type JsonObject } from '../../../../fhir/json.js';
import type { RunState } from '../assertions/assertions.js';
import { statusNamed } from '../assertions/response-codes.js';
import { locationOf, type Fixture } from '../fixtures.js';
import { Payload } from '../payload.js';
import { Unsupported, type Outcome } from '../results.js';
import { HttpClient, type HttpMessage } from './http-client.js';
import { RequestBuilder } from './request-builder.js';
import { codeOf } from './request-url.js';

const expectsRedirect = ({ response, responseCode }: JsonObject) =>
  /\b3\d\d\b/.test(asString(responseCode) ?? statusNamed(asString(response) ?? '') ?? '');

function reasonIn({ payload }: Fixture): string {
  const [issue] = objectsIn(payload.resourceIfAny?.issue);
  const reason = asString(issue?.diagnostics ?? asObject(issue?.details)?.text);
  return reason === undefined ? '' : ` ${reason.slice(0, 300)}`;
}

/** Carries out a script's operations, and keeps what was sent and received. */
export class ScriptOperations {
  private readonly builder: RequestBuilder;
  private readonly client: HttpClient;

  constructor(private readonly state: RunState) {
    this.builder = new RequestBuilder(state.fixtures, state.variables, state.context);
    this.client = new HttpClient(state.context);
  }

  /** An error status fails the operation, unless assertions follow to judge it. */
  async perform(operation: JsonObject, assertions: readonly JsonObject[]): Promise<Outcome> {
    const { fixtures } = this.state;
    const request = await this.builder
      .build(operation)
      .catch((error: unknown) => this.forgetLast(error));
    const answer = await this.client
      .send(request, !assertions.some(expectsRedirect))
      .catch((error: unknown) => this.forgetLast(error));
    const sent = { ...this.asFixture(request), method: request.method, url: request.url };
    const response = { ...this.asFixture(answer), status: answer.status, request: sent };
    fixtures.last = response;
    fixtures.keep(operation.requestId, { ...sent, request: sent });
    fixtures.keep(operation.responseId, response);
    const hasStored = codeOf(operation) === 'create' || request.method === 'PUT';
    if (hasStored && answer.status < 300 && operation.sourceId !== undefined) {
      const source = fixtures.get(operation.sourceId);
      if (source.headers === undefined) source.createdAt = locationOf(response);
    }
    const isRefused = answer.status >= 400;
    return {
      result: isRefused && assertions.length === 0 ? 'fail' : 'pass',
      refusedWith: isRefused && assertions.length > 0 ? answer.status : undefined,
      message: `${request.method} ${request.url} gave ${answer.status}.${isRefused ? reasonIn(response) : ''}`,
    };
  }

  /** From then on the fixture has the id that the server gave it. */
  async autocreate(id: string): Promise<Outcome> {
    const outcome = await this.perform({ type: { code: 'create' }, sourceId: id }, []);
    const fixture = this.state.fixtures.get(id);
    if (fixture.createdAt)
      fixture.payload = Payload.of(
        { ...fixture.payload.resource, id: fixture.createdAt.id },
        this.state.context,
      );
    return outcome;
  }

  /** Never by the fixture's own id unless this run wrote there: it may be another's resource. */
  async autodelete(id: string): Promise<Outcome> {
    if (this.state.fixtures.get(id).createdAt === undefined)
      throw new Unsupported('This run did not create the fixture, so it is not deleted.');
    const outcome = await this.perform({ type: { code: 'delete' }, targetId: id }, []);
    const isGone = [404, 410].includes(this.state.fixtures.get(undefined).status ?? 0);
    return isGone ? { ...outcome, result: 'pass' } : outcome;
  }

  private asFixture({ headers, body }: HttpMessage): Fixture {
    return { headers, payload: new Payload(body, this.state.context, headers.get('content-type')) };
  }

  /** No later assertion may pass on the answer to an earlier operation. */
  private forgetLast(error: unknown): never {
    this.state.fixtures.last = undefined;
    throw error;
  }
}
