import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { Progress } from '../../../api/cli/progress.js';

export interface FileToSend {
  /** What the server and its report call it. */
  name: string;
  /** Where it is on disk. */
  path: string;
  /** A SHA-256 in hex that stands for the file across runs. */
  origin: string;
  size: number;
  isBuiltCopy?: boolean;
}

export interface Upload {
  headers: Record<string, string>;
  body: AsyncIterable<Buffer>;
}

/**
 * Files as a multipart body, which is read from disk as it is sent. The server reads no faster than
 * it works, so the bytes that have gone out show the progress.
 */
export function uploadOf(files: readonly FileToSend[], progress: Progress): Upload {
  const boundary = randomUUID();
  const step = `Sending ${files.length} ${files.length === 1 ? 'file' : 'files'}`;
  const total = files.reduce((sum, { size }) => sum + size, 0);

  async function* parts(): AsyncGenerator<Buffer> {
    let sent = 0;
    for (const { name, path, origin, isBuiltCopy } of files) {
      const field = isBuiltCopy ? `${origin}.built` : origin;
      yield Buffer.from(
        `--${boundary}\r\nContent-Disposition: form-data; name="${field}"; filename="${encodeURIComponent(name)}"\r\n\r\n`,
      );
      for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
        yield chunk;
        progress.show(step, (sent += chunk.length), total);
      }
      yield Buffer.from('\r\n');
    }
    progress.show('Waiting for the server');
    yield Buffer.from(`--${boundary}--\r\n`);
  }

  return {
    headers: { 'content-type': `multipart/form-data; boundary=${boundary}` },
    body: parts(),
  };
}
