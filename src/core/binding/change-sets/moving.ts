import type { StoredResource } from '../../artifacts/stored-resource.js';

/** Of two versions of one url that move together, the newer is what its bare url means. */
export const movingOf = (members: readonly StoredResource[]): Map<string, StoredResource> =>
  new Map(
    members
      .toSorted((a, b) => a.rank - b.rank)
      .flatMap((it) => (it.url ? [[it.url, it] as const] : [])),
  );
