import type { GraphqlAnswer, GraphqlError } from '../contract/graphql.js';
import { NDJSON, type ProgressEvent, type WorkProgress } from '../contract/progress.js';
import { describeFinding } from '../fhir/finding.js';
import { asObject, objectsIn } from '../fhir/json.js';
import { findingsIn } from '../fhir/outcome.js';
import type { FhirRelease } from '../fhir/release.js';
import {
  ConnectionError,
  errorFor,
  UnexpectedAnswerError,
  type RequestError,
  CanonryError,
} from './errors.js';

/** What the client needs of a `Response`. */
export interface FetchResponse {
  status: number;
  headers: { get(name: string): string | null };
  body: { getReader(): { read(): Promise<{ value?: Uint8Array | undefined }> } } | null;
}

/** As `fetch`, it fails with a `TypeError` if the network does. */
export type Fetch = (url: string, init: RequestInit) => Promise<FetchResponse>;

export interface CanonryOptions {
  /** Such as `http://127.0.0.1:3000`. */
  server: string;
  token?: string | undefined;
  /** The default is `r4`. */
  fhir?: FhirRelease | undefined;
  /** The default is the global `fetch`. */
  fetch?: Fetch | undefined;
  /** Aborts every request. */
  signal?: AbortSignal | undefined;
  /** The default, `JSON.parse`, reads the decimal `1.50` as `1.5`. Give another to keep its digits. */
  json?: { parse(text: string): unknown; stringify(value: never): string | undefined } | undefined;
  /** Takes the `Warning` header of an answer, such as that an artifact is retired. */
  onWarning?: ((warning: string) => void) | undefined;
}

type QueryValue = string | number | boolean;

/** A list repeats its parameter. */
export type Query = Record<string, QueryValue | readonly QueryValue[] | undefined>;

export interface Sending {
  query?: Query | undefined;
  headers?: Record<string, string> | undefined;
  /** Sent as JSON. */
  json?: object | undefined;
  /** Sent as it is. */
  body?: string | Uint8Array | FormData | AsyncIterable<Uint8Array> | undefined;
}

export interface Answer {
  headers: FetchResponse['headers'];
  bytes: Uint8Array;
}

/** An empty or missing step would make it the address of something else. */
export function pathStep(step: string | number | undefined): string {
  if (step !== undefined && !/^\.{0,2}$/.test(String(step))) return encodeURIComponent(step);
  throw new CanonryError(`A type or an id is needed, and "${step ?? ''}" is none.`);
}

export type OnProgress = (progress: WorkProgress) => void;

export const pairsOf = (query: Query): [string, string][] =>
  Object.entries(query).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [name, String(value)]),
  );

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

function joined(chunks: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}

function errorOfGraphql(errors: readonly GraphqlError[], status: number): RequestError {
  return errorFor(
    errors[0]?.extensions?.status ?? status,
    errors.flatMap(({ extensions }) => extensions?.findings ?? []),
    [...new Set(errors.map(({ message }) => message))],
  );
}

/** Sends requests to one server, and turns each failure into a `CanonryError`. */
export class Connection {
  readonly server: string;
  readonly fhir: FhirRelease;
  /** The path of the FHIR base. */
  readonly base: string;

  constructor(private readonly options: CanonryOptions) {
    if (!/^https?:\/\//i.test(options.server) || !URL.canParse(options.server))
      throw new CanonryError(
        `"${options.server}" is no address that begins with http:// or https://.`,
      );
    this.server = new URL(options.server).href.replace(/\/+$/, '');
    this.fhir = options.fhir ?? 'r4';
    this.base = `/fhir/${this.fhir}`;
  }

  async send(method: string, path: string, sending: Sending = {}): Promise<Answer> {
    const response = await this.open(method, path, sending);
    return { headers: response.headers, bytes: await this.bytesOf(response) };
  }

  async json<Result>(method: string, path: string, sending?: Sending): Promise<Result> {
    return this.parsed(textOf((await this.send(method, path, sending)).bytes)) as Result;
  }

  /** Calls a route that tells of its progress, and gives the report that it ends with. */
  async report<Report>(
    method: string,
    path: string,
    sending: Sending,
    onProgress?: OnProgress,
  ): Promise<Report> {
    const headers = { ...sending.headers, accept: NDJSON };
    const decoder = new TextDecoder();
    let [unfinished, last] = ['', undefined as ProgressEvent<Report> | undefined];
    for await (const chunk of this.chunksOf(
      await this.open(method, path, { ...sending, headers }),
    )) {
      const lines = decoder.decode(chunk, { stream: true }).split('\n');
      lines[0] = unfinished + (lines[0] ?? '');
      unfinished = lines.pop() ?? '';
      for (const line of lines.filter((it) => it !== '')) {
        last = this.parsed(line) as ProgressEvent<Report>;
        if ('progress' in last) onProgress?.(last.progress);
      }
    }
    if (last && 'report' in last) return last.report;
    if (last && 'error' in last) throw errorFor(last.status, [], [last.error]);
    throw new ConnectionError(`The answer from ${this.server} broke off. Try again.`);
  }

  /** `$fhir` is given to every operation. Any error in the answer is thrown. */
  async graphql<Data>(query: string, variables: object = {}): Promise<Data> {
    const { data, errors = [] } = await this.json<GraphqlAnswer<Data>>('POST', '/graphql', {
      json: { query, variables: { fhir: this.fhir.toUpperCase(), ...variables } },
    });
    if (errors.length > 0) throw errorOfGraphql(errors, 500);
    return data as Data;
  }

  private async open(method: string, path: string, sending: Sending): Promise<FetchResponse> {
    const { fetch: send = fetch, json: format = JSON, signal, onWarning } = this.options;
    const url = new URL(this.server + path);
    for (const pair of pairsOf(sending.query ?? {})) url.searchParams.append(...pair);
    const token = this.options.token?.trim();
    const init = {
      method,
      signal,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(sending.json && { 'content-type': 'application/json; charset=utf-8' }),
        ...sending.headers,
      },
      body: sending.json ? format.stringify(sending.json as never) : sending.body,
      duplex: 'half',
    };
    const response = await this.overNetwork(send(url.href, init as RequestInit));
    if (response.status >= 300) throw await this.errorIn(response);
    const warning = response.headers.get('warning');
    if (warning !== null) onWarning?.(warning.replaceAll('299 - ', ''));
    return response;
  }

  private async errorIn(response: FetchResponse): Promise<CanonryError> {
    const { status, headers } = response;
    const text = textOf(await this.bytesOf(response));
    const isJson = /^application\/([\w-]+\+)?json/.test(headers.get('content-type') ?? '');
    const body = asObject(isJson && text !== '' ? this.parsed(text) : undefined) ?? {};
    const errors = objectsIn(body.errors) as unknown as GraphqlError[];
    if (errors.length > 0) return errorOfGraphql(errors, status);
    const findings = findingsIn(body);
    // A wrong address must not pass for a missing artifact.
    if (status === 404 && findings.length === 0)
      return this.notCanonry('The answer is a bare 404.');
    return errorFor(
      status,
      findings,
      findings.length > 0 ? findings.map(describeFinding) : [`The server answered ${status}.`],
      Number(headers.get('retry-after')) || undefined,
    );
  }

  private parsed(text: string): unknown {
    try {
      return (this.options.json ?? JSON).parse(text);
    } catch {
      throw this.notCanonry('The answer is not JSON.');
    }
  }

  private notCanonry(fault: string): UnexpectedAnswerError {
    return new UnexpectedAnswerError(`${fault} Is ${this.server} the address of a Canonry?`);
  }

  private async bytesOf(response: FetchResponse): Promise<Uint8Array> {
    const chunks = [];
    for await (const chunk of this.chunksOf(response)) chunks.push(chunk);
    return joined(chunks);
  }

  private async *chunksOf({ body }: FetchResponse): AsyncGenerator<Uint8Array> {
    const reader = body?.getReader();
    while (reader) {
      const { value } = await this.overNetwork(reader.read());
      if (value === undefined) return;
      yield value;
    }
  }

  private async overNetwork<T>(step: Promise<T>): Promise<T> {
    try {
      return await step;
    } catch (error) {
      // By its name, since a test runner may have a TypeError of its own.
      const { name, cause = error } = (error ?? {}) as Partial<Error>;
      if (name !== 'TypeError') throw error;
      const { message, code = '' } = cause as Error & { code?: string };
      throw new ConnectionError(`No answer from ${this.server}: ${message || code}.`, { cause });
    }
  }
}
