import { useState } from 'react';

/** The start of a long list, and a button for the rest. */
export function useShowAll<T>(items: readonly T[], length: number) {
  const [isWhole, setWhole] = useState(false);
  const isCut = !isWhole && items.length > length;
  return {
    shown: isCut ? items.slice(0, length) : items,
    more: isCut && (
      <button type="button" className="more" onClick={() => setWhole(true)}>
        Show all {items.length.toLocaleString('en')}
      </button>
    ),
  };
}
