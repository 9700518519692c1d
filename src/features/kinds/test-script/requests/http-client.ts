import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { promisify } from 'node:util';
import { brotliDecompress, unzip } from 'node:zlib';
import { messageOf } from '../../../../fhir/errors.js';
import { ActionError } from '../results.js';
import { isWithin } from './targets.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const REQUEST_MS = 30_000;
const DECODERS = new Map([
  ['gzip', promisify(unzip)],
  ['deflate', promisify(unzip)],
  ['br', promisify(brotliDecompress)],
]);

export interface HttpMessage {
  /** By lower-case name. */
  headers: Map<string, string>;
  body: Buffer;
}

export interface HttpRequest extends HttpMessage {
  method: string;
  url: string;
}

export interface HttpResponse extends HttpMessage {
  status: number;
}

export interface ClientOptions {
  /** The bases that may be reached. */
  allowed: readonly string[];
  /** Sent to this base alone, unless the script sets its own Authorization. */
  credential?: { base: string; token: string } | undefined;
  /** For all responses together, as a script may keep each of them. */
  maxBytes: number;
}

function redirected(request: HttpRequest, status: number, to: URL): HttpRequest {
  const headers = new Map(request.headers);
  if (to.origin !== new URL(request.url).origin)
    for (const name of ['authorization', 'cookie', 'proxy-authorization']) headers.delete(name);
  const becomesGet =
    (status === 303 && request.method !== 'HEAD') || (status < 303 && request.method === 'POST');
  if (!becomesGet) return { ...request, url: to.href, headers };
  headers.delete('content-type');
  return { method: 'GET', url: to.href, headers, body: Buffer.alloc(0) };
}

/** The only way from a script to the network. Each address is checked, those of redirects too. */
export class HttpClient {
  private bytesLeft: number;

  constructor(private readonly options: ClientOptions) {
    this.bytesLeft = options.maxBytes;
  }

  async send(first: HttpRequest, followsRedirects: boolean): Promise<HttpResponse> {
    const signal = AbortSignal.timeout(REQUEST_MS);
    let request = first;
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      const url = new URL(request.url);
      if (!isWithin(this.options.allowed, url)) {
        const what = hops === 0 ? url.href : `The redirect to ${url.href}`;
        throw new ActionError(
          `${what} is outside the addresses that this run may reach, so nothing was sent there.`,
        );
      }
      const response = await this.exchange(request, url, signal).catch((error: unknown) => {
        const reason = signal.aborted
          ? `no answer within ${REQUEST_MS / 1000} s`
          : messageOf(error) || 'no connection';
        throw new ActionError(`${request.method} ${url.href} failed: ${reason}.`);
      });
      const location = response.headers.get('location');
      if (
        !followsRedirects ||
        !REDIRECTS.has(response.status) ||
        location === undefined ||
        !URL.canParse(location, url.href)
      )
        return response;
      request = redirected(request, response.status, new URL(location, url));
    }
    throw new ActionError(`${first.url} redirects more than ${MAX_REDIRECTS} times.`);
  }

  private async exchange(
    { method, headers, body }: HttpRequest,
    url: URL,
    signal: AbortSignal,
  ): Promise<HttpResponse> {
    const { credential, maxBytes } = this.options;
    const sent = {
      ...(credential && isWithin([credential.base], url)
        ? { authorization: `Bearer ${credential.token}` }
        : {}),
      ...Object.fromEntries(headers),
      ...(body.length > 0 ? { 'content-length': body.length } : {}),
    };
    const outgoing = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method,
      headers: sent,
      signal,
      agent: false,
    });
    // A failure after the response began is seen while its body is read.
    outgoing.on('error', () => undefined).end(body);
    const [incoming] = (await once(outgoing, 'response', { signal })) as [IncomingMessage];
    const chunks: Buffer[] = [];
    for await (const chunk of incoming as AsyncIterable<Buffer>) {
      if ((this.bytesLeft -= chunk.length) <= 0)
        throw new Error(`the responses of this run are past the limit of ${maxBytes} bytes`);
      chunks.push(chunk);
    }
    const raw = Buffer.concat(chunks);
    const decode =
      raw.length > 0 ? DECODERS.get(incoming.headers['content-encoding'] ?? '') : undefined;
    const decoded = decode ? await decode(raw, { maxOutputLength: this.bytesLeft }) : raw;
    this.bytesLeft -= decoded.length - raw.length;
    const received = Object.entries(incoming.headers).map(
      ([name, value]) => [name, [value].flat().join(', ')] as const,
    );
    return { status: incoming.statusCode ?? 0, headers: new Map(received), body: decoded };
  }
}
