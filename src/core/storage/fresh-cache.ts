import { LRUCache } from 'lru-cache';
import type { Database } from './database.js';

const ENTRY_OVERHEAD_BYTES = 200;

/** A cache that is bounded by bytes, and drops a key before the write that outdates it is answered. */
export class FreshCache<Value extends object> {
  private readonly values: LRUCache<string, Value>;
  private readonly loading = new Map<string, Promise<Value | undefined>>();

  constructor(
    private readonly database: Database,
    private readonly maxBytes: number,
    sizeOf: (value: Value) => number,
  ) {
    this.values = new LRUCache({
      maxSize: Math.max(1, Math.floor(maxBytes)),
      sizeCalculation: (value, key) => ENTRY_OVERHEAD_BYTES + key.length + sizeOf(value),
    });
    database.changes.subscribe((keys) => this.drop(keys));
  }

  /** The value if it is at hand. */
  peek(key: string): Value | undefined {
    return this.isUsable ? this.values.get(key) : undefined;
  }

  async get<Loaded extends Value | undefined>(
    key: string,
    load: () => Promise<Loaded>,
  ): Promise<Loaded> {
    if (!this.isUsable) return load();
    const known = this.values.get(key) ?? this.loading.get(key);
    if (known !== undefined) return known as Loaded | Promise<Loaded>;

    const loading = load();
    this.loading.set(key, loading);
    let value: Loaded | undefined;
    try {
      return (value = await loading);
    } finally {
      // If a write came between, what was loaded may be from before it.
      if (this.loading.get(key) === loading) {
        this.loading.delete(key);
        if (value !== undefined) this.values.set(key, value);
      }
    }
  }

  clear(): void {
    this.drop(undefined);
  }

  /** A transaction must see its own rows, and must not leave them here in case it fails. */
  private get isUsable(): boolean {
    return (
      this.maxBytes > 0 &&
      this.database.changes.isLive &&
      this.database.openTransaction === undefined
    );
  }

  private drop(keys: Iterable<string> | undefined): void {
    if (keys === undefined) {
      this.values.clear();
      this.loading.clear();
      return;
    }
    for (const key of keys) {
      this.values.delete(key);
      this.loading.delete(key);
    }
  }
}
