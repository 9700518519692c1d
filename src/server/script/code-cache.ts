import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

const CHECKSUM_BYTES = 4;

/**
 * V8's bytecode for one script, on disk. V8 itself checks only the source's length, its flags
 * and its own version, and crashes on damaged bytecode. So the name says what it is for, and it has a checksum.
 */
export class CodeCache {
  private readonly name: string;
  private readonly file: string;

  constructor(
    private readonly folder: string,
    source: Buffer,
  ) {
    this.name = `${crc32(source)}-${process.version}-${process.arch}`;
    this.file = join(folder, this.name);
  }

  read(): Buffer | undefined {
    try {
      const stored = readFileSync(this.file);
      const bytecode = stored.subarray(0, -CHECKSUM_BYTES);
      return stored.readUInt32LE(bytecode.length) === crc32(bytecode) ? bytecode : undefined;
    } catch {
      return undefined;
    }
  }

  /** Replaces what an earlier Canonry or Node has left. */
  write(makeBytecode: () => Buffer): void {
    const partial = `${this.file}.${process.pid}`;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o755 });
      // Where nothing can be written, this fails before the bytecode is made.
      writeFileSync(partial, '', { mode: 0o644 });
      const bytecode = makeBytecode();
      const checksum = Buffer.alloc(CHECKSUM_BYTES);
      checksum.writeUInt32LE(crc32(bytecode));
      writeFileSync(partial, Buffer.concat([bytecode, checksum]));
      renameSync(partial, this.file);
      for (const name of readdirSync(this.folder))
        if (!name.startsWith(this.name)) rmSync(join(this.folder, name), { force: true });
    } catch {
      // A read-only installation only starts more slowly.
    }
  }
}
