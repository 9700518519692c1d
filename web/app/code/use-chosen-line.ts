import { useEffect, useRef } from 'react';
import { NavigationType, useLocation, useNavigationType } from 'react-router';

/** A definition that starts in the upper part of the screen can be read where it is. */
function bringIntoView(line: HTMLElement | null): void {
  const top = line?.getBoundingClientRect().top ?? 0;
  if (top < 0 || top > 0.55 * innerHeight) line?.scrollIntoView({ block: 'start' });
}

/** The number of the line that the address names as `#L7`, or else `otherwise`. It is scrolled to. */
export function useChosenLine(otherwise?: number): number | undefined {
  const { hash, key } = useLocation();
  const isGoingBack = useNavigationType() === NavigationType.Pop;
  const hasArrived = useRef(false);
  const named = /^#L\d+$/.test(hash) ? Number(hash.slice(2)) : undefined;
  useEffect(() => {
    // Within a page, the browser itself goes back to where the reader was.
    const isRestored = isGoingBack && hasArrived.current;
    hasArrived.current = true;
    if (hash) document.getElementById(hash.slice(1))?.scrollIntoView({ block: 'center' });
    else if (otherwise && !isRestored) bringIntoView(document.getElementById(`L${otherwise}`));
  }, [hash, key, otherwise]);
  return named ?? otherwise;
}
