import type { Server } from 'node:http';
import type { Socket } from 'node:net';

/** The server's open connections, kept up to date. */
export function socketsOf(server: Server): ReadonlySet<Socket> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
  });
  return sockets;
}
