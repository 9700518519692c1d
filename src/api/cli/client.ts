import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../../fhir/errors.js';
import { asString, objectsIn, type JsonObject } from '../../fhir/json.js';
import { parseStored } from '../../fhir/json-parser.js';
import type { FhirRelease } from '../../fhir/release.js';
import { linesOf } from '../../fhir/text/byte-streams.js';
import type { ClientFlags } from './flags.js';
import { NDJSON, type ProgressEvent } from '../shapes/progress-event.js';
import { CommandFailed } from './output.js';
import type { Progress } from './progress.js';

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

function parsed<T>(parse: () => T): T {
  try {
    return parse();
  } catch {
    throw new CommandFailed('The answer is not JSON. Is --server the address of a Canonry?');
  }
}

export const jsonIn = ({ bytes }: Pick<ServerResponse, 'bytes'>): JsonObject =>
  parsed(() => JSON.parse(bytes.toString()) as JsonObject);

/** A decimal keeps its digits, or a change from 1.0 to 1.00 would show as none. */
const exactJsonIn = ({ bytes }: ServerResponse): unknown => parsed(() => parseStored(bytes));

interface GraphqlAnswer<Data> {
  data: Data;
  errors?: { message: string; extensions?: { status?: number } }[];
}

function reasonsIn({ status, headers, bytes }: ServerResponse): string[] {
  const isJson = /^application\/(fhir\+)?json/.test(headers['content-type'] ?? '');
  const { issue, errors } = isJson && bytes.length > 0 ? jsonIn({ bytes }) : ({} as JsonObject);
  const reasons = [
    ...objectsIn(issue).map(({ diagnostics }) => asString(diagnostics) ?? ''),
    ...objectsIn(errors).map(({ message }) => asString(message) ?? ''),
  ];
  return reasons.length > 0 ? reasons : [`The server answered ${status}.`];
}

/** Talks to a server. It is node:http and not fetch, which gives up on an answer after five minutes. */
export class Client {
  readonly fhir: FhirRelease;
  readonly base: string;

  constructor(private readonly flags: ClientFlags) {
    this.fhir = flags.fhir ?? 'r4';
    this.base = `/fhir/${this.fhir}`;
  }

  /** The address of a path, for a person to open. */
  urlOf(path: string): string {
    return this.flags.server + path;
  }

  /** Calls a route that takes and gives plain JSON. */
  async json<Answer>(
    method: string,
    path: string,
    { query, body }: { query?: Sending['query']; body?: object } = {},
  ): Promise<Answer> {
    const content = body && {
      headers: { 'content-type': 'application/json' },
      body: Buffer.from(JSON.stringify(body)),
    };
    return exactJsonIn(await this.send(path, { method, query, ...content })) as Answer;
  }

  /** Calls a route that tells of its progress, and gives the report that it ends with. */
  async report<Report>(
    path: string,
    sending: Sending,
    progress: Progress,
    ifBrokenOff = 'Run it again.',
  ): Promise<Report> {
    const last: { event?: ProgressEvent<Report> } = {};
    await this.send(path, {
      ...sending,
      headers: { ...sending.headers, accept: NDJSON },
      onLine(bytes) {
        const event = (last.event = jsonIn({ bytes }) as ProgressEvent<Report>);
        if ('progress' in event)
          progress.show(event.progress.step, event.progress.done, event.progress.total);
      },
    });
    if (last.event && 'report' in last.event) return last.event.report;
    throw new CommandFailed(
      last.event && 'error' in last.event
        ? last.event.error
        : `The answer broke off. ${ifBrokenOff}`,
    );
  }

  /** `$fhir` is given to every operation. Throws `RequestRefused` on an error, as `send` does. */
  async graphql<Data>(query: string, variables: object = {}): Promise<Data> {
    const { data, errors = [] } = await this.json<GraphqlAnswer<Data>>('POST', '/graphql', {
      body: { query, variables: { fhir: this.fhir.toUpperCase(), ...variables } },
    });
    if (errors.length === 0) return data;
    const reasons = new Set(errors.map(({ message }) => message));
    throw new RequestRefused(errors[0]?.extensions?.status ?? 500, [...reasons]);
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
