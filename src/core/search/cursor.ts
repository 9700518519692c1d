import { z } from 'zod';
import { BadParameter } from '../../fhir/errors.js';
import type { SortKey } from './sorting.js';

const Key = z.int32().nonnegative();

const Cursor = z.tuple([
  Key, // the last resource of the page before
  z.array(z.union([z.number(), z.string().regex(/^[^\0]*$/)])), // its sort values
  Key, // the newest revision when the first page was read
  Key, // the newest resource then
]);
export type Cursor = z.infer<typeof Cursor>;

export const encodeCursor = (cursor: Cursor): string =>
  Buffer.from(JSON.stringify(cursor)).toString('base64url');

export function decodeCursor(text: string, keys: readonly SortKey[]): Cursor {
  try {
    const cursor = Cursor.parse(JSON.parse(Buffer.from(text, 'base64url').toString()));
    const kinds = cursor[1].map((value) => typeof value === 'number');
    if (kinds.join() === keys.map(({ isNumber }) => isNumber).join()) return cursor;
  } catch {
    // Whatever is wrong with it, the advice is the same.
  }
  throw new BadParameter(
    'The cursor is not one that this search gave out. Start again from the first page.',
  );
}
