import { randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MEGABYTE } from '../../../settings.js';

export interface Extent {
  start: number;
  size: number;
}

/** Bytes kept out of memory, in a file without a name, which the system frees on any exit. */
export class Spool {
  size = 0;

  private constructor(private readonly handle: FileHandle) {}

  static async open(): Promise<Spool> {
    const path = join(tmpdir(), `canonry-${randomUUID()}`);
    const handle = await open(path, 'wx+', 0o600);
    await unlink(path);
    return new Spool(handle);
  }

  async append(bytes: Buffer): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const { bytesWritten } = await this.handle.write(bytes, done, bytes.length - done, this.size);
      done += bytesWritten;
      this.size += bytesWritten;
    }
  }

  async *read({ start, size }: Extent): AsyncGenerator<Buffer> {
    for (let done = 0; done < size;) {
      const chunk = Buffer.allocUnsafe(Math.min(MEGABYTE, size - done));
      const { bytesRead } = await this.handle.read(chunk, 0, chunk.length, start + done);
      if (bytesRead === 0)
        throw new Error('A temporary file is shorter than what was written to it');
      done += bytesRead;
      yield chunk.subarray(0, bytesRead);
    }
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
