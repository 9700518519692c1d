/**
 * Gives as many items as possible a place, where `placesOf[item]` lists the places that would do
 * and `capacity` says how many each takes. The answer lists the items in each place.
 */
export function pairUp(
  placesOf: readonly (readonly number[])[],
  capacity: (place: number) => number,
): Map<number, number[]> {
  const held = new Map<number, number[]>();
  function seat(item: number, tried: Set<number>): boolean {
    const places = placesOf[item] ?? [];
    const free = places.find((place) => (held.get(place)?.length ?? 0) < capacity(place));
    if (free !== undefined) {
      if (!held.get(free)?.push(item)) held.set(free, [item]);
      return true;
    }
    for (const place of places) {
      if (tried.has(place)) continue;
      tried.add(place);
      const holders = held.get(place) ?? [];
      const moved = holders.findIndex((holder) => seat(holder, tried));
      if (moved < 0) continue;
      holders[moved] = item;
      return true;
    }
    return false;
  }
  for (const item of placesOf.keys()) seat(item, new Set());
  return held;
}
