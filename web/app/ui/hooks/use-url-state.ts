import { useSearchParams } from 'react-router';

type Changes = Record<string, string | undefined>;

/** A view's state, kept in the query of its address so that it can be shared. */
export function useUrlState() {
  const [query, setQuery] = useSearchParams();
  function changed(from: URLSearchParams | string, changes: Changes): URLSearchParams {
    const next = new URLSearchParams(from);
    for (const [name, value] of Object.entries(changes)) {
      if (value) next.set(name, value);
      else next.delete(name);
    }
    return next;
  }
  return {
    read: (name: string): string | undefined => query.get(name) || undefined,
    linkTo: (changes: Changes): string => `?${changed(query, changes).toString()}`,
    // The router's copy of the query lags behind quick changes.
    write: (changes: Changes): void =>
      setQuery(changed(location.search, changes), { replace: true }),
  };
}
