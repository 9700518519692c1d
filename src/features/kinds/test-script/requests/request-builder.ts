import { bytesOf } from '../../../../fhir/attachment.js';
import { quoted } from '../../../../fhir/finding.js';
import { asString, objectsIn, type JsonObject } from '../../../../fhir/json.js';
import { syntaxOf } from '../../../../fhir/text/media-type.js';
import { escapeAttribute } from '../../../../fhir/xml/escape.js';
import type { Fixtures, Location } from '../fixtures.js';
import { Payload } from '../payload.js';
import { ActionError, Unsupported } from '../results.js';
import type { RunContext } from '../run-context.js';
import type { Variables } from '../variables.js';
import type { HttpRequest } from './http-client.js';
import { codeOf, methodOf, relativeUrl } from './request-url.js';

const FHIR_JSON = 'application/fhir+json';
const JSON_PATCH = 'application/json-patch+json';
const SHORT_NAMES = new Map([
  ['json', FHIR_JSON],
  ['xml', 'application/fhir+xml'],
  ['ttl', 'text/turtle'],
]);
const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']);
/** With these a script could make a request arrive elsewhere than its url says. */
const TRANSPORT_HEADERS = new Set([
  'host',
  'content-length',
  'transfer-encoding',
  'connection',
  'upgrade',
  'expect',
]);

export const mediaTypeOf = (code: string): string => SHORT_NAMES.get(code) ?? code;

const encoded = (url: string): string =>
  url.replace(/[|\\^{}#]|%(?![0-9a-f]{2})/gi, encodeURIComponent);

/** Turns an operation of a script into the request that it describes. */
export class RequestBuilder {
  constructor(
    private readonly fixtures: Fixtures,
    private readonly variables: Variables,
    private readonly context: RunContext,
  ) {}

  async build(operation: JsonObject): Promise<HttpRequest> {
    const method = methodOf(operation);
    if (!METHODS.has(method))
      throw new Unsupported(`The method ${quoted(method)} is not one of FHIR's.`);
    const { targetId, sourceId, params } = operation;
    // As FHIR has it, a url or a path in params leaves no room for the target. A bare query does.
    const isTargeted =
      typeof targetId === 'string' &&
      operation.url === undefined &&
      /^(\?|$)/.test(asString(params) ?? '');
    const target = isTargeted ? this.fixtures.locationOf(targetId) : undefined;
    const hasBody = sourceId !== undefined && ['POST', 'PUT', 'PATCH'].includes(method);
    const source = hasBody
      ? await this.sourceOf(sourceId, method === 'PUT' ? target : undefined)
      : undefined;
    const url = await this.urlOf(operation, target, source);

    const headers = new Map<string, string>();
    const accept = asString(operation.accept) ?? 'json';
    if (accept !== 'none') headers.set('accept', mediaTypeOf(accept));
    let body: Buffer = Buffer.alloc(0);
    if (source !== undefined) {
      const content = contentOf(source, method, asString(operation.contentType));
      if (operation.contentType !== 'none') headers.set('content-type', content.type);
      body = content.bytes;
    } else if (method === 'POST' && codeOf(operation)?.startsWith('search')) {
      headers.set('content-type', 'application/x-www-form-urlencoded');
      body = Buffer.from(url.search.slice(1));
      url.search = '';
    }
    for (const { field, value } of objectsIn(operation.requestHeader)) {
      const name = (asString(field) ?? '').toLowerCase();
      if (TRANSPORT_HEADERS.has(name))
        throw new Unsupported(`A script cannot set the header ${name}.`);
      headers.set(name, await this.variables.fill(asString(value) ?? ''));
    }
    return { method, url: url.href, headers, body };
  }

  private async urlOf(
    operation: JsonObject,
    target: Location | undefined,
    source: Payload | undefined,
  ): Promise<URL> {
    const destination = typeof operation.destination === 'number' ? operation.destination : 1;
    const base = this.context.targets[destination - 1];
    if (base === undefined)
      throw new Unsupported(
        `The run has no target for destination ${destination}. Give one target for each.`,
      );
    const fill = async (text: unknown) =>
      typeof text === 'string' ? this.variables.fill(text) : undefined;
    const resource = source?.resourceIfAny;
    const written =
      (await fill(operation.url)) ??
      relativeUrl(operation, {
        params: await fill(operation.params),
        target,
        source: { type: resource?.resourceType, id: asString(resource?.id) },
      });
    const whole = /^[a-z][a-z0-9+.-]*:/i.test(written)
      ? written
      : base + (/^([/?]|$)/.test(written) ? '' : '/') + written;
    const url = operation.encodeRequestUrl === false ? whole : encoded(whole);
    if (!URL.canParse(url)) throw new ActionError(`${quoted(url)} is no url.`);
    return new URL(url);
  }

  /** An update of a target carries the id that the server gave it. */
  private async sourceOf(id: unknown, target: Location | undefined): Promise<Payload> {
    const fixture = this.fixtures.get(id);
    let { payload } = fixture;
    if (fixture.headers === undefined && payload.text.includes('${')) {
      const escape =
        payload.syntax === 'xml'
          ? escapeAttribute
          : (value: string) => JSON.stringify(value).slice(1, -1);
      payload = new Payload(
        Buffer.from(await this.variables.fill(payload.text, escape)),
        this.context,
      );
    }
    return target === undefined || payload.resource.id === target.id
      ? payload
      : Payload.of({ ...payload.resource, id: target.id }, this.context);
  }
}

/** A JSON Patch is a file of its own, or the data of a Binary. */
function contentOf(
  source: Payload,
  method: string,
  stated: string | undefined,
): { type: string; bytes: Buffer } {
  const resource = source.resourceIfAny;
  const asked = stated === undefined || stated === 'none' ? undefined : mediaTypeOf(stated);
  const wrapped =
    method === 'PATCH' && resource?.resourceType === 'Binary' ? bytesOf(resource) : undefined;
  if (wrapped !== undefined)
    return { type: asString(resource?.contentType) ?? JSON_PATCH, bytes: wrapped };
  if (method === 'PATCH' && resource === undefined)
    return { type: asked?.includes('patch') ? asked : JSON_PATCH, bytes: source.bytes };
  const type = asked ?? mediaTypeOf(source.syntax);
  if (type.includes('turtle')) throw new Unsupported('Resources are not written as Turtle.');
  return { type, bytes: Buffer.from(source.textAs(syntaxOf(type) ?? source.syntax)) };
}
