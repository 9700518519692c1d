import { useState } from 'react';

const STEP = 500;

/** The start of a list that may be far too long to show whole, and a button for the next part. */
export function useCodePage<T>(items: readonly T[], firstPage: number) {
  const [length, setLength] = useState(firstPage);
  const left = items.length - length;
  return {
    shown: items.slice(0, length),
    more: left > 0 && (
      <button type="button" className="more" onClick={() => setLength(length + STEP)}>
        {left > STEP ? `Show ${STEP} more of ${left.toLocaleString('en')}` : `Show ${left} more`}
      </button>
    ),
  };
}
