// Ends the connections of clients that have stopped sending or reading. It looks at all of them now
// and then, since a timer for each request would slow cached lookups.
import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { stringifyJson } from '../fhir/json.js';
import { operationOutcome } from '../fhir/outcome.js';

/** Counting sweeps, a client is not blamed for time in which the server itself was held up. */
const SWEEPS_TO_STALL = 4;

/** What Node's own timeouts go by. It has no public way to either. */
interface HttpSocket extends Socket {
  _httpMessage?: ServerResponse | null;
  _handle?: { writeQueueSize: number } | null;
}

/** How far the client has come, if it is the client that is waited for. */
function progressOf(socket: HttpSocket): string | undefined {
  if (socket.writableLength > 0)
    return `sent ${socket.bytesWritten} ${socket._handle?.writeQueueSize ?? 0}`;
  // A paused socket has sent more than the server has taken so far.
  const awaitsBody = socket._httpMessage?.req.complete === false && !socket.isPaused();
  return awaitsBody ? `received ${socket.bytesRead}` : undefined;
}

/** Says why, unless an answer has begun. */
function cutOff(socket: HttpSocket, cause: string): void {
  if (socket.writable && socket.writableLength === 0 && !socket._httpMessage?.headersSent) {
    const message = `${cause} (the server's --max-stall-ms setting). Send the request again.`;
    const body = stringifyJson(operationOutcome([{ severity: 'error', code: 'timeout', message }]));
    const head = [
      'HTTP/1.1 408 Request Timeout',
      'connection: close',
      'content-type: application/fhir+json; charset=utf-8',
      `content-length: ${Buffer.byteLength(body)}`,
    ];
    socket.write([...head, '', body].join('\r\n'));
  }
  socket.destroy();
}

/** Call it before the server listens. */
export function endStalls(server: Server, sockets: ReadonlySet<Socket>, stallMs: number): void {
  const sweepMs = Math.ceil(stallMs / SWEEPS_TO_STALL);
  // Node has such a sweep for headers.
  Object.assign(server, { headersTimeout: stallMs, connectionsCheckingInterval: sweepMs });
  server.prependListener('clientError', ({ code }: NodeJS.ErrnoException, socket) => {
    if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
      cutOff(socket as Socket, `The request's headers did not arrive within ${stallMs} ms`);
  });

  let waiting = new Map<Socket, { progress: string; sweeps: number }>();
  const sweeping = setInterval(() => {
    const before = waiting;
    waiting = new Map();
    for (const socket of sockets) {
      const [progress, last] = [progressOf(socket), before.get(socket)];
      if (progress === undefined) continue;
      const sweeps = last?.progress === progress ? last.sweeps + 1 : 0;
      if (sweeps < SWEEPS_TO_STALL) waiting.set(socket, { progress, sweeps });
      else cutOff(socket, `No more of the request's body arrived for ${stallMs} ms`);
    }
  }, sweepMs).unref();
  server.once('close', () => clearInterval(sweeping));
}
