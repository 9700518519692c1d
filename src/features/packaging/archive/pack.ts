import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { pack as tarPack } from 'tar-stream';
import { collectAll } from '../../../fhir/text/byte-streams.js';

const GZIP_SYSTEM_BYTE = 9;
const UNKNOWN_SYSTEM = 255;
// Some tools warn of the time 0.
const FIXED_TIME = new Date('2000-01-01T00:00:00Z');

export interface PackedFile {
  path: string;
  bytes: Buffer;
}

/** A `.tgz` that says nothing of when, where or by whom it was made. */
export async function pack(files: readonly PackedFile[]): Promise<Buffer> {
  const tar = tarPack();
  for (const { path, bytes } of files)
    tar.entry({ name: path, mtime: FIXED_TIME, mode: 0o644, uid: 0, gid: 0 }, bytes);
  tar.finalize();
  const packed = await promisify(gzip)(await collectAll(tar as AsyncIterable<Buffer>));
  packed[GZIP_SYSTEM_BYTE] = UNKNOWN_SYSTEM;
  return packed;
}
