import type { Comparison } from './comparisons.js';

/**
 * Places each newcomer among items that are already in order, oldest first. Unlike a sort, it never
 * moves those, even under a comparison that contradicts itself.
 */
export function insertAll<T>(
  settled: readonly T[],
  newcomers: readonly T[],
  compare: Comparison<T>,
): T[] {
  const ordered = [...settled];
  for (const newcomer of newcomers) {
    let [low, high] = [0, ordered.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(newcomer, ordered[middle] as T) < 0) high = middle;
      else low = middle + 1;
    }
    ordered.splice(low, 0, newcomer);
  }
  return ordered;
}
