// A URN has no path, so its parts count as segments.

/** What may follow a whole segment. A version or a fragment ends the last one. */
export const boundariesIn = (uri: string): string[] => [
  ...(/^urn:/i.test(uri) ? [':', '.'] : []),
  '/',
  '|',
  '#',
];

/** `…/cardio` for `…/cardio/`, since the two cover the same urls. */
export function withoutLastBoundary(prefix: string): string {
  const boundaries = boundariesIn(prefix);
  let end = prefix.length;
  while (end > 0 && boundaries.includes(prefix.charAt(end - 1))) end--;
  return prefix.slice(0, end);
}

/** `…/cardio` covers itself and `…/cardio/x`, but not `…/cardiology`. */
export const isUnderPrefix = (url: string, prefix: string): boolean =>
  url.startsWith(prefix) &&
  (url.length === prefix.length || boundariesIn(prefix).includes(url.charAt(prefix.length)));
