import type { TadaDocumentNode } from 'gql.tada';
import { useEffect, useRef, useState, useSyncExternalStore } from 'react';
import { request } from './graphql';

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
}

let generation = 0;
const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Loads everything on screen again. What is shown stays until its successor is there. */
export function refetchAll(): void {
  generation++;
  for (const listener of listeners) listener();
}

/** Runs `load` whenever `key` changes. An answer that a later one has overtaken is dropped. */
export function useServerQuery<T>(
  key: string,
  load: () => Promise<T>,
  { keepPrevious }: Options = {},
): QueryState<T> {
  const round = useSyncExternalStore(subscribe, () => generation);
  const [last, setLast] = useState<{ key: string; round: number; data?: T; error?: Error }>();
  const running = useRef<Promise<void>>(undefined);
  useEffect(() => {
    let isWanted = true;
    async function run() {
      if (keepPrevious) await running.current;
      if (!isWanted) return;
      const outcome = await load().then(
        (data) => ({ data }),
        (error: unknown) => ({ error: error as Error }),
      );
      setLast((before) =>
        isWanted
          ? { key, round, data: before?.key === key ? before.data : undefined, ...outcome }
          : before,
      );
    }
    running.current = run();
    return () => {
      isWanted = false;
    };
  }, [key, round]);
  const isCurrent = last?.key === key;
  return {
    data: isCurrent || keepPrevious ? last?.data : undefined,
    error: isCurrent ? last.error : undefined,
    isBusy: !isCurrent || last.round !== round,
  };
}

export const useGraphqlQuery = <Result, Variables>(
  document: TadaDocumentNode<Result, Variables>,
  variables: NoInfer<Variables>,
  options?: Options,
): QueryState<Result> =>
  useServerQuery(JSON.stringify(variables), () => request(document, variables), options);
