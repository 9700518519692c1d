import type { Revision } from './stored-resource.js';

/** The tags in an `If-Match` or `If-None-Match`, without their quotes. */
export const tagsIn = (header: string): string[] =>
  header.split(',').map((tag) => tag.trim().replace(/^(W\/)?"(.*)"$/, '$2'));

/** Names a release's content wherever it is stored. `form` tells its other representations apart. */
export const contentTagOf = ({ digest }: Revision, form?: string): string =>
  `W/"${digest}${form === undefined ? '' : `-${form}`}"`;

/** Whether a tag that the server gave out, of either sort, is that of this revision. */
export const isTagOf = (tag: string, { revision, digest }: Revision): boolean =>
  tag === '*' || tag === String(revision) || tag.split('-')[0] === digest;
