import type { ChangeFeed } from './change-feed.js';

const SLOTS = 2 ** 16;

/** FNV-1a. */
function slotOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 16)) & (SLOTS - 1);
}

/** What a value was made from, and when its making began. */
export interface Basis {
  slots: readonly number[];
  since: number;
}

/**
 * Says whether any of some cache keys has been outdated since a moment. Keys share a fixed number of
 * slots, so a value may be taken for outdated when it is not, but never the reverse.
 */
export class ChangeClock {
  now = 0;
  private readonly changedAt = new Float64Array(SLOTS);

  constructor(changes: ChangeFeed) {
    changes.subscribe((keys) => {
      this.now++;
      if (keys === undefined) this.changedAt.fill(this.now);
      else for (const key of keys) this.changedAt[slotOf(key)] = this.now;
    });
  }

  basisOf(keys: Iterable<string>, since: number): Basis {
    return { slots: Array.from(keys, slotOf), since };
  }

  holds({ slots, since }: Basis): boolean {
    for (const slot of slots) if ((this.changedAt[slot] as number) > since) return false;
    return true;
  }
}
