import { useEffect } from 'react';
import { useLocation } from 'react-router';

/** The number of the line that the address names as `#L7`, which is scrolled to. */
export function useChosenLine(): number | undefined {
  const { hash, key } = useLocation();
  useEffect(() => {
    document.getElementById(hash.slice(1))?.scrollIntoView({ block: 'center' });
  }, [hash, key]);
  return /^#L\d+$/.test(hash) ? Number(hash.slice(2)) : undefined;
}
