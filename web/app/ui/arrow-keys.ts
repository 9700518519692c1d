import type { KeyboardEvent } from 'react';

/** For a long run of controls that is one stop for Tab: the arrow keys move among them. */
export const arrowKeysAmong = (selector: string) => (event: KeyboardEvent<HTMLElement>) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const controls = [...event.currentTarget.querySelectorAll<HTMLElement>(selector)];
  const index = controls.indexOf(event.target as HTMLElement);
  if (step === undefined || index < 0) return;
  event.preventDefault();
  controls[index + step]?.focus();
};
