export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `changes-requested` and `relatedArtifact` as a person would write them. */
export const inWords = (code: string): string =>
  capitalised(
    code
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .replaceAll('-', ' ')
      .toLowerCase(),
  );

/** `#Library.relatedArtifact[0].resource` as "Related artifact 1 › Resource". */
export const elementInWords = (path: string): string =>
  path
    .split('.')
    .slice(1)
    .map((step) =>
      inWords(step).replace(/\[(\d+)\]/, (_, index: string) => ` ${Number(index) + 1}`),
    )
    .join(' › ') || path;

/** `http://example.org/Library/Hospice|1.0.0` as "Library/Hospice", since an id is often a UUID. */
export const shortCanonical = (canonical: string): string =>
  canonical.replace(/\|.*/, '').split('/').slice(-2).join('/');
