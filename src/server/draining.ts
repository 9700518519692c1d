import type { Server } from 'node:http';
import type { Socket } from 'node:net';

const SWEEP_MS = 50;

/**
 * Node's `close` waits for a connection that was busy at that moment until its keep-alive ends, and
 * for one that never sent anything for ever. This closes each once it is idle.
 */
export function drain(
  server: Server,
  sockets: ReadonlySet<Socket>,
  closing: Promise<void>,
): Promise<void> {
  const sweeping = setInterval(() => {
    server.closeIdleConnections();
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  }, SWEEP_MS);
  return closing.finally(() => clearInterval(sweeping));
}
