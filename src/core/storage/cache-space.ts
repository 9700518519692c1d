import { LRUCache } from 'lru-cache';

const ENTRY_OVERHEAD_BYTES = 200;

/** Memory for cached values. Caches that share one space get as much of it as they use. */
export class CacheSpace {
  private readonly values: LRUCache<string, object>;

  constructor(
    readonly maxBytes: number,
    maxBytesOfOne = maxBytes,
  ) {
    const whole = (bytes: number) => Math.max(1, Math.floor(bytes));
    this.values = new LRUCache({ maxSize: whole(maxBytes), maxEntrySize: whole(maxBytesOfOne) });
  }

  get(key: string): object | undefined {
    return this.values.get(key);
  }

  set(key: string, value: object, bytes: number): void {
    this.values.set(key, value, { size: Math.ceil(ENTRY_OVERHEAD_BYTES + key.length + bytes) });
  }

  delete(key: string): void {
    this.values.delete(key);
  }

  clear(): void {
    this.values.clear();
  }
}
