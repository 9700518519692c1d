import type { IncomingMessage } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import type { sendRequest } from '../../../api/cli/node-fetch.js';
import { CommandFailed } from '../../../api/cli/output.js';
import { messageOf } from '../../../fhir/errors.js';
import { MEGABYTE } from '../../../settings.js';

const MAX_REDIRECTS = 5;
const FIRST_PAUSE_MS = 500;
const MAX_PAUSE_MS = 30_000;
/** So much must arrive within each timeout, or a trickle would hold the command for ever. */
const LEAST_PROGRESS_BYTES = 16 * 1024;

export interface DownloadOptions {
  token: string | undefined;
  /** The flag that gives the token. */
  tokenFlag: string;
  send: typeof sendRequest;
  timeoutSeconds: number;
  retries: number;
  onRetry: (message: string) => void;
}

interface Request {
  accept: string;
  maxBytes: number;
  onProgress?: (done: number, total: number | undefined) => void;
}

/** Another try may go better. */
class TransientFailure extends Error {
  constructor(
    message: string,
    readonly pauseMs = 0,
  ) {
    super(message);
  }
}

/** Without the query, which may hold a signature that grants access. */
const shown = ({ origin, pathname }: URL): string => origin + pathname;

function addressIn(text: string, from?: URL): URL {
  const url = URL.canParse(text, from?.href) ? new URL(text, from) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol))
    throw new CommandFailed(`The registry leads to ${text}, which is no http or https address.`);
  if (from?.protocol === 'https:' && url.protocol === 'http:')
    throw new CommandFailed(`${shown(from)} redirects to ${shown(url)}, which is not encrypted.`);
  return url;
}

/** Fetches from one registry, and from wherever that leads. Only the registry's origin gets the token. */
export class Downloader {
  constructor(
    private readonly origin: string,
    private readonly options: DownloadOptions,
  ) {}

  /** Gives what `take` makes of the body, or nothing for a 404. `take` is called again on a retry. */
  async get<T>(
    address: string,
    request: Request,
    take: (body: AsyncIterable<Buffer>) => Promise<T>,
  ): Promise<T | undefined> {
    const { retries, onRetry } = this.options;
    for (let tries = 1; ; tries++) {
      try {
        return await this.attempt(addressIn(address), request, take);
      } catch (error) {
        if (!(error instanceof TransientFailure)) throw error;
        if (tries > retries)
          throw new CommandFailed(
            error.message + (tries > 1 ? ` It was tried ${tries} times.` : ''),
          );
        onRetry(`${error.message} Trying again.`);
        await pause(Math.min(MAX_PAUSE_MS, error.pauseMs || FIRST_PAUSE_MS * 2 ** (tries - 1)));
      }
    }
  }

  private async attempt<T>(
    url: URL,
    { accept, maxBytes, onProgress }: Request,
    take: (body: AsyncIterable<Buffer>) => Promise<T>,
  ): Promise<T | undefined> {
    const { timeoutSeconds } = this.options;
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(), timeoutSeconds * 1000);
    const failed = (error: unknown): never => {
      if (error instanceof CommandFailed || error instanceof TransientFailure) throw error;
      const cause = messageOf(error).replace(/^aborted$/, 'the answer broke off');
      throw new TransientFailure(
        stop.signal.aborted
          ? `${shown(url)} is too slow: it timed out after ${timeoutSeconds} s with next to nothing sent. --timeout allows more.`
          : `${shown(url)} cannot be fetched: ${cause}.`,
      );
    };
    async function* bodyOf(response: IncomingMessage): AsyncGenerator<Buffer> {
      const total = Number(response.headers['content-length']) || undefined;
      const demandSmall = (size = 0) => {
        if (size > maxBytes)
          throw new CommandFailed(`${shown(url)} is over the limit of ${maxBytes / MEGABYTE} MB.`);
      };
      demandSmall(total);
      let [size, sizeAtRefresh] = [0, 0];
      try {
        for await (const chunk of response as AsyncIterable<Buffer>) {
          demandSmall((size += chunk.length));
          if (size - sizeAtRefresh >= LEAST_PROGRESS_BYTES) {
            sizeAtRefresh = size;
            timer.refresh();
          }
          onProgress?.(size, total);
          yield chunk;
        }
      } catch (error) {
        failed(error);
      }
    }

    let response: IncomingMessage | undefined;
    try {
      response = await this.open(url, accept, stop.signal).catch(failed);
      return response && (await take(bodyOf(response)));
    } finally {
      clearTimeout(timer);
      response?.destroy();
    }
  }

  private async open(
    first: URL,
    accept: string,
    signal: AbortSignal,
  ): Promise<IncomingMessage | undefined> {
    for (let [url, redirects] = [first, 0]; redirects <= MAX_REDIRECTS; redirects++) {
      const token = url.origin === this.origin ? this.options.token?.trim() : undefined;
      const headers = { accept, ...(token && { authorization: `Bearer ${token}` }) };
      const response = await this.options.send(url, { headers, signal });
      const { statusCode: status = 0, headers: answered } = response;
      if (status === 200) return response;
      response.destroy();
      if (status === 404) return undefined;
      if (status < 300 || status >= 400 || answered.location === undefined)
        throw this.failureOf(url, status, Number(answered['retry-after']) * 1000);
      url = addressIn(answered.location, url);
    }
    throw new CommandFailed(`${shown(first)} redirects more than ${MAX_REDIRECTS} times.`);
  }

  private failureOf(url: URL, status: number, pauseMs: number): Error {
    const message = `${shown(url)} answered ${status}.`;
    if (status >= 500 || status === 408 || status === 429)
      return new TransientFailure(message, pauseMs);
    if (status !== 401 && status !== 403) return new CommandFailed(message);
    return new CommandFailed(
      url.origin === this.origin
        ? `${message} Give a token that it accepts with ${this.options.tokenFlag}.`
        : `${message} It is not at ${this.origin}, so it was sent no token.`,
    );
  }
}
