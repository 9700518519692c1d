import type { Bytes } from '../../../fhir/text/byte-streams.js';
import { MEGABYTE } from '../../../settings.js';
import { Spool, type Extent } from '../archive/spool.js';

/** Gives the bytes again, as often as it is called, until the shelf is closed. */
export type Shelved = () => Bytes;

/** Bytes that are needed later. The first few megabytes stay in memory, and the rest go to a spool. */
export class Shelf {
  private spool: Spool | undefined;

  constructor(private freeBytes = 8 * MEGABYTE) {}

  /** One at a time. */
  async put(content: Bytes): Promise<Shelved> {
    const inMemory: Buffer[] = [];
    const extent = { start: this.spool?.size ?? 0, size: 0 };
    for await (const chunk of content) {
      this.freeBytes -= chunk.length;
      // A copy, since a chunk may be a small part of a large buffer.
      if (this.freeBytes >= 0) inMemory.push(Buffer.from(chunk));
      else {
        await (this.spool ??= await Spool.open()).append(chunk);
        extent.size += chunk.length;
      }
    }
    return this.readerOf(inMemory, extent);
  }

  async close(): Promise<void> {
    await this.spool?.close();
  }

  /** Apart from `put`, so that it holds on to nothing else. */
  private readerOf(inMemory: Buffer[], extent: Extent): Shelved {
    const { spool } = this;
    return async function* () {
      yield* inMemory;
      if (spool !== undefined) yield* spool.read(extent);
    };
  }
}
