import { randomUUID } from 'node:crypto';
import type { Progress } from '../../../api/cli/progress.js';
import type { Upload } from '../../../client/index.js';
import { counted } from '../../../fhir/finding.js';
import { chunksOfFile } from '../files/local-files.js';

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

const CHUNK_BYTES = 64 * 1024;

/** Small chunks cost both sides a system call each. */
async function* gathered(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let [waiting, bytes] = [[] as Buffer[], 0];
  for await (const chunk of chunks) {
    waiting.push(chunk);
    if ((bytes += chunk.length) < CHUNK_BYTES) continue;
    yield Buffer.concat(waiting);
    [waiting, bytes] = [[], 0];
  }
  if (bytes > 0) yield Buffer.concat(waiting);
}

/**
 * Files as a multipart body, which is read from disk as it is sent. The server reads no faster than
 * it works, so the bytes that have gone out show the progress.
 */
export function uploadOf(files: readonly FileToSend[], progress?: Progress): Upload {
  const step = `Sending ${counted(files.length, 'file')}`;
  const boundary = randomUUID();
  const total = files.reduce((sum, { size }) => sum + size, 0);

  async function* parts(): AsyncGenerator<Buffer> {
    let sent = 0;
    for (const file of files) {
      const { name, origin, isBuiltCopy } = file;
      const field = isBuiltCopy ? `${origin}.built` : origin;
      yield Buffer.from(
        `--${boundary}\r\nContent-Disposition: form-data; name="${field}"; filename="${encodeURIComponent(name)}"\r\n\r\n`,
      );
      for await (const chunk of chunksOfFile(file.path, file.size)) {
        yield chunk;
        progress?.show(step, (sent += chunk.length), total);
      }
      yield Buffer.from('\r\n');
    }
    progress?.show('Waiting for the server');
    yield Buffer.from(`--${boundary}--\r\n`);
  }

  return {
    contentType: `multipart/form-data; boundary=${boundary}`,
    body: gathered(parts()),
  };
}
