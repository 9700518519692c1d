import { useState } from 'react';

export interface Action {
  run: (work: () => Promise<unknown>) => void;
  isBusy: boolean;
  error: Error | undefined;
}

/** The state of something that the user set off. A second click while it runs does nothing. */
export function useAction(): Action {
  const [isBusy, setBusy] = useState(false);
  const [error, setError] = useState<Error>();
  function run(work: () => Promise<unknown>) {
    if (isBusy) return;
    setBusy(true);
    setError(undefined);
    work()
      .catch((cause: unknown) => setError(cause as Error))
      .finally(() => setBusy(false));
  }
  return { run, isBusy, error };
}
