import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../../fhir/errors.js';
import { asString, objectsIn, type JsonObject } from '../../fhir/json.js';
import { linesOf } from '../../fhir/text/byte-streams.js';
import type { ClientFlags } from './flags.js';
import { CommandFailed } from './output.js';

export interface ServerResponse {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
}

export interface Sending {
  method?: string;
  query?: Record<string, string | boolean | string[] | undefined>;
  headers?: Record<string, string>;
  body?: Buffer | AsyncIterable<Buffer>;
  /** Takes each line of a successful answer as it arrives. The answer's own bytes are then empty. */
  onLine?: (line: Buffer) => void;
}

export class RequestRefused extends CommandFailed {
  constructor(
    readonly status: number,
    readonly reasons: string[],
  ) {
    super(reasons.join('\n') + (status === 401 ? '\nGive one with --token or CANONRY_TOKEN.' : ''));
  }
}

export function jsonIn({ bytes }: Pick<ServerResponse, 'bytes'>): JsonObject {
  try {
    return JSON.parse(bytes.toString()) as JsonObject;
  } catch {
    throw new CommandFailed('The answer is not JSON. Is --server the address of a Canonry?');
  }
}

function reasonsIn({ status, headers, bytes }: ServerResponse): string[] {
  const issues = headers['content-type']?.includes('fhir+json')
    ? objectsIn(jsonIn({ bytes }).issue)
    : [];
  return issues.length > 0
    ? issues.map(({ diagnostics }) => asString(diagnostics) ?? '')
    : [`The server answered ${status}.`];
}

/** Talks to a server. It is node:http and not fetch, which gives up on an answer after five minutes. */
export class Client {
  readonly base: string;

  constructor(private readonly flags: ClientFlags) {
    this.base = `/fhir/${flags.fhir ?? 'r4'}`;
  }

  /** Throws `RequestRefused` unless the server answers with success. */
  async send(path: string, sending: Sending = {}): Promise<ServerResponse> {
    let answer: ServerResponse;
    try {
      answer = await this.exchange(path, sending);
    } catch (error) {
      if (error instanceof CommandFailed) throw error;
      const cause =
        (error as NodeJS.ErrnoException).code === 'ECONNREFUSED'
          ? 'Start it with "canonry serve", or give --server.'
          : messageOf(error);
      throw new CommandFailed(`No answer from ${this.flags.server}. ${cause}`);
    }
    if (answer.status >= 300) throw new RequestRefused(answer.status, reasonsIn(answer));
    return answer;
  }

  private async exchange(
    path: string,
    { method = 'GET', query = {}, headers, body, onLine }: Sending,
  ): Promise<ServerResponse> {
    const url = new URL(this.flags.server + path);
    for (const [name, values] of Object.entries(query)) {
      for (const value of [values ?? []].flat()) url.searchParams.append(name, String(value));
    }
    const token = this.flags.token?.trim();
    const send = url.protocol === 'https:' ? httpsRequest : httpRequest;
    const request = send(url, {
      method,
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
    });
    const source =
      body === undefined || Buffer.isBuffer(body)
        ? undefined
        : Readable.from(body, { objectMode: false });
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        request.on('response', resolve).on('error', reject);
        if (source === undefined) request.end(body);
        else source.on('error', (error) => reject(new CommandFailed(error.message))).pipe(request);
      });
      if (onLine && response.statusCode === 200)
        for await (const line of linesOf(response, Infinity)) if (line?.length) onLine(line);
      return {
        status: response.statusCode ?? 0,
        headers: response.headers,
        bytes: await buffer(response),
      };
    } finally {
      // A refusal may come while the body is still being sent.
      source?.destroy();
      if (!request.writableFinished) request.destroy();
    }
  }
}
