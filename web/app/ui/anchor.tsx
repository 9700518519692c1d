import { useEffect, useRef, type ReactNode } from 'react';
import { Link, useLocation } from 'react-router';

interface Props {
  id: string;
  className?: string;
  children: ReactNode;
}

const LOADING_MS = 60_000;

/** What loads above a place pushes it away, so it is followed until the reader takes over. */
function keepInSight(place: HTMLElement | null): () => void {
  const observer = new ResizeObserver(() => place?.scrollIntoView());
  const ending = new AbortController();
  const stop = () => ending.abort();
  const timer = setTimeout(stop, LOADING_MS);
  ending.signal.addEventListener('abort', () => {
    observer.disconnect();
    clearTimeout(timer);
  });
  observer.observe(document.body);
  for (const input of ['wheel', 'pointerdown', 'keydown'])
    addEventListener(input, stop, { signal: ending.signal, passive: true });
  return stop;
}

/** A place that the address can name. Unlike a plain id, it is also found if it loads late. */
export function Anchor({ id, className = '', children }: Props) {
  const { hash, key } = useLocation();
  const place = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (hash !== `#${id}`) return;
    place.current?.focus({ preventScroll: true });
    return keepInSight(place.current);
  }, [hash, key, id]);
  return (
    <div id={id} ref={place} tabIndex={-1} className={`anchor ${className}`}>
      {children}
    </div>
  );
}

/** Leads to an `Anchor` of this view, and keeps the view's query. */
export function AnchorLink({ id, className, children }: Props) {
  const { search } = useLocation();
  return (
    <Link className={className} to={{ search, hash: `#${id}` }}>
      {children}
    </Link>
  );
}
