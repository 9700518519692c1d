import { joinOrDo } from '../../fhir/work/request-scope.js';
import { CacheSpace } from './cache-space.js';
import type { Database } from './database.js';

/** A cache that is bounded by bytes, and drops a key before the write that outdates it is answered. */
export class FreshCache<Value extends object> {
  private readonly values: CacheSpace;
  private readonly loading = new Map<string, Promise<Value | undefined>>();

  /** `space` is a number of bytes, or a space that is shared with caches whose keys differ. */
  constructor(
    private readonly database: Database,
    space: number | CacheSpace,
    private readonly sizeOf: (value: Value) => number,
  ) {
    this.values = typeof space === 'number' ? new CacheSpace(space) : space;
    database.changes.subscribe((keys) => this.drop(keys));
  }

  /** The value if it is at hand. */
  peek(key: string): Value | undefined {
    return this.isUsable ? (this.values.get(key) as Value | undefined) : undefined;
  }

  async get<Loaded extends Value | undefined>(
    key: string,
    load: () => Promise<Loaded>,
  ): Promise<Loaded> {
    if (!this.isUsable) return load();
    const known = this.values.get(key);
    if (known !== undefined) return known as Loaded;
    const underWay = this.loading.get(key) as Promise<Loaded> | undefined;
    if (underWay !== undefined) return joinOrDo(underWay, load);

    const loading = load();
    this.loading.set(key, loading);
    let value: Loaded | undefined;
    try {
      return (value = await loading);
    } finally {
      // If a write came between, what was loaded may be from before it.
      if (this.loading.get(key) === loading) {
        this.loading.delete(key);
        if (value !== undefined) this.values.set(key, value, this.sizeOf(value));
      }
    }
  }

  clear(): void {
    this.drop(undefined);
  }

  /** A transaction must see its own rows, and must not leave them here in case it fails. */
  private get isUsable(): boolean {
    return (
      this.values.maxBytes > 0 &&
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
