import { z } from 'zod';
import { BadParameter } from '../../../fhir/errors.js';

const Count = z.int32().nonnegative();

/** All of a connection's search, since a client sends nothing beside the cursor. */
const PageCursor = z.object({
  finds: z.string(),
  criteria: z.array(z.tuple([z.string(), z.string()]).readonly()),
  sort: z.string().optional(),
  fhirpath: z.string().optional(),
  count: Count,
  offset: Count,
  /** The search engine's cursor, by which writes in between skip and repeat nothing. */
  after: z.string().optional(),
  /** For a reverse reference: the resource that the matches refer to, and by which parameter. */
  to: z.object({ type: z.string(), id: z.string(), reference: z.string() }).optional(),
});
export type PageCursor = z.infer<typeof PageCursor>;

export const encodePageCursor = (cursor: PageCursor): string =>
  Buffer.from(JSON.stringify(cursor)).toString('base64url');

export function decodePageCursor(text: string, finds: string): PageCursor {
  try {
    const cursor = PageCursor.parse(JSON.parse(Buffer.from(text, 'base64url').toString()));
    if (cursor.finds === finds) return cursor;
  } catch {
    // The advice below suits any fault.
  }
  throw new BadParameter(`The cursor is not one that ${finds}Connection gave out. Search again.`);
}
