import { request as httpRequest, type Agent, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import type { Fetch, FetchResponse } from '../../client/connection.js';
import { CommandFailed } from './output.js';

interface Request {
  method?: string | undefined;
  headers?: Record<string, string>;
  body?: string | Uint8Array | AsyncIterable<Uint8Array> | undefined;
  signal?: AbortSignal | undefined;
  agent?: Agent;
}

/** Gives the answer once its headers are there. It follows no redirect. */
export function sendRequest(url: URL, { body, ...options }: Request): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options);
    request.on('response', resolve).on('error', reject);
    if (typeof body !== 'object' || body instanceof Uint8Array) return void request.end(body);

    const source = Readable.from(body, { objectMode: false });
    const stopSending = () => {
      source.destroy();
      if (!request.writableFinished) request.destroy();
    };
    source.on('error', (error) => {
      reject(new CommandFailed(error.message));
      stopSending();
    });
    // A refusal may come while the body is still being sent.
    request.on('error', stopSending).on('response', (it) => it.on('close', stopSending));
    source.pipe(request);
  });
}

function failAsFetchDoes(cause: unknown): never {
  throw cause instanceof CommandFailed ? cause : new TypeError('fetch failed', { cause });
}

/** Node's own `fetch` gives up on an answer after five minutes, and refuses some ports. */
export const patientFetch: Fetch = async (url, init): Promise<FetchResponse> => {
  const { method, headers, body } = init as Request;
  const response = await sendRequest(new URL(url), { method, headers, body }).catch(
    failAsFetchDoes,
  );
  const chunks = response[Symbol.asyncIterator]();
  return {
    status: response.statusCode ?? 0,
    headers: { get: (name) => response.headers[name]?.toString() ?? null },
    body: { getReader: () => ({ read: () => chunks.next().catch(failAsFetchDoes) }) },
  };
};
