import { useEffect, useRef, type ReactNode } from 'react';
import { Link, useLocation } from 'react-router';

interface Props {
  id: string;
  className?: string;
  children: ReactNode;
}

/** A place that the address can name. Unlike a plain id, it is also found if it loads late. */
export function Anchor({ id, className = '', children }: Props) {
  const { hash, key } = useLocation();
  const place = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (hash !== `#${id}`) return;
    place.current?.scrollIntoView();
    place.current?.focus({ preventScroll: true });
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
