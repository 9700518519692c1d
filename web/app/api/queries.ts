import { keepPreviousData, QueryClient, useQuery, type QueryKey } from '@tanstack/react-query';
import type { TadaDocumentNode } from 'gql.tada';
import { print } from 'graphql';
import { useId, useRef } from 'react';
import { request } from './graphql';

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // Others write too, so an answer that is no longer on screen may be out of date.
      gcTime: 0,
      // What someone is reviewing or editing must not change unless they act.
      refetchOnWindowFocus: false,
      refetchOnReconnect: false,
      // A failure is shown at once, with a button to try again.
      retry: false,
      // The server is often on this machine, where it answers while the browser is offline.
      networkMode: 'always',
    },
    // A mutation can hold a secret, such as a new token.
    mutations: { gcTime: 0, networkMode: 'always' },
  },
});

export interface QueryState<T> {
  data: T | undefined;
  error: Error | undefined;
  isBusy: boolean;
}

interface Options {
  /**
   * For a key that changes as the user types. The last key's data is shown until the next has come,
   * and a load waits for the one before it, so that slow ones do not pile up on the server.
   */
  keepPrevious?: boolean;
  /** Loads again after this pause, for as long as the view is shown. */
  pollMs?: number;
}

/** Loads everything on screen again. What is shown stays until its successor is there. */
export function refetchAll(): void {
  // Invalidating alone would keep a first load that started before the write.
  void queryClient.cancelQueries().then(() => queryClient.invalidateQueries());
}

/** Runs `load` whenever `key` changes. The key names what is loaded, and all that it depends on. */
export function useServerQuery<T>(
  key: QueryKey,
  load: () => Promise<T>,
  { keepPrevious, pollMs }: Options = {},
): QueryState<T> {
  // Views share no answers: the Release dialog must not open with gates that the page read earlier.
  const view = useId();
  const lastLoad = useRef<Promise<unknown>>(undefined);
  const { data, error, isFetching } = useQuery({
    queryKey: [...key, view],
    // The signal is not passed to fetch, since the server would work on and the next load must wait.
    queryFn({ signal }) {
      if (!keepPrevious) return load();
      const loading = Promise.allSettled([lastLoad.current]).then(() => {
        signal.throwIfAborted();
        return load();
      });
      lastLoad.current = loading;
      return loading;
    },
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    refetchInterval: pollMs,
  });
  return { data, error: error ?? undefined, isBusy: isFetching };
}

export const useGraphqlQuery = <Result, Variables>(
  document: TadaDocumentNode<Result, Variables>,
  variables: NoInfer<Variables>,
  options?: Options,
): QueryState<Result> =>
  useServerQuery([print(document), variables], () => request(document, variables), options);
