import { useEffect } from 'react';

const keyOf = (place: string) => `canonry-unsaved ${place}`;

/** What this browser tab left unsaved in the editor at `place`. */
export const unsavedWorkAt = (place: string): unknown =>
  JSON.parse(sessionStorage.getItem(keyOf(place)) ?? 'null');

export const forgetUnsavedWork = (place: string): void => sessionStorage.removeItem(keyOf(place));

/**
 * Keeps an editor's work through a visit to another page, a reload or a new sign-in, and warns
 * before the tab closes. `work` is undefined when all is saved.
 */
export function useUnsavedWork(place: string, work: object | undefined): void {
  useEffect(() => {
    forgetUnsavedWork(place);
    if (work === undefined) return;
    try {
      sessionStorage.setItem(keyOf(place), JSON.stringify(work));
    } catch {
      // The browser has no room, so only the warning is left.
    }
    const warn = (event: Event) => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [place, work]);
}
