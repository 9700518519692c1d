import { baseOf, type Habits } from './shared-questions';
import type { Answer } from './template';

const [BASE, PUBLISHER] = ['canonry-new-base', 'canonry-new-publisher'];

export const storedHabits = (): Habits => ({
  base: localStorage.getItem(BASE) ?? `${location.origin}/fhir`,
  publisher: localStorage.getItem(PUBLISHER) ?? '',
});

export function rememberHabits(answer: Answer): void {
  const base = baseOf(answer('url'));
  if (base !== undefined) localStorage.setItem(BASE, base);
  localStorage.setItem(PUBLISHER, answer('publisher'));
}
