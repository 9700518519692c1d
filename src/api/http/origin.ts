import type { FastifyRequest } from 'fastify';
import type { Settings } from '../../settings.js';

export const addressOf = (host: string, port: number): string =>
  `http://${host.includes(':') ? `[${host}]` : host}:${port}`;

/** The address that links in an answer begin with. */
export function originOf(request: FastifyRequest, { publicUrl }: Settings): string {
  if (publicUrl !== undefined) return publicUrl;
  const { host = '' } = request.headers;
  return /^[\w.:[\]-]+$/.test(host)
    ? `http://${host}`
    : addressOf(request.socket.localAddress ?? '', request.socket.localPort ?? 80);
}
