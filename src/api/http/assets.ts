import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { FastifyReply } from 'fastify';
import { NotFound } from '../../fhir/errors.js';
import { installedPath } from '../../installation.js';

const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
  ['.css', 'text/css; charset=utf-8'],
]);

// The editors on these pages set styles and carry their fonts inline. Nothing comes from another host.
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src data:; frame-ancestors 'none'";

/** A file that the build put in a folder of `dist`. */
export async function readAsset(
  folder: string,
  name: string,
): Promise<{ type: string; bytes: Buffer }> {
  const type = /^[\w-]+\.\w+$/.test(name) ? TYPES.get(extname(name)) : undefined;
  const bytes =
    type === undefined
      ? undefined
      : await readFile(installedPath('dist', folder, name)).catch(() => undefined);
  if (type === undefined || bytes === undefined) throw new NotFound('There is no such file.');
  return { type, bytes };
}

export async function sendAsset(reply: FastifyReply, folder: string, name: string): Promise<void> {
  const { type, bytes } = await readAsset(folder, name);
  await reply.type(type).header('content-security-policy', POLICY).send(bytes);
}
