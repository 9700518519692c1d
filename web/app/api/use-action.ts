import { useMutation } from '@tanstack/react-query';
import { useRef } from 'react';

type Work = () => Promise<unknown>;

export interface Action {
  run: (work: Work) => void;
  isBusy: boolean;
  error: Error | undefined;
}

/** The state of something that the user set off. A second click while it runs does nothing. */
export function useAction(): Action {
  // `isPending` is set a moment after the click, which is too late to stop a double click.
  const isRunning = useRef(false);
  const { mutate, isPending, error } = useMutation({
    mutationFn: (work: Work) => work(),
    onSettled: () => {
      isRunning.current = false;
    },
  });
  function run(work: Work) {
    if (isRunning.current) return;
    isRunning.current = true;
    mutate(work);
  }
  return { run, isBusy: isPending, error: error ?? undefined };
}
