/**
 * What a field costs that does more than read. A field names its price as its `complexity`. Those of
 * an artifact stay low enough for a full page to ask for one or two of them.
 */
export const PRICES = {
  /** A few more queries, for the whole page at once. */
  lookup: 5,
  /** Reading bodies, or following references. */
  analysis: 20,
  validation: 40,
  graph: 200,
  diff: 500,
  tests: 500,
  compile: 2000,
} as const;

const BRACE = '{'.charCodeAt(0);
const OBJECTS_PER_UNIT = 2;
const BYTES_PER_UNIT = 2000;

/** The cost of comparing or validating a body. It goes by its objects, since an attachment is little work. */
export function priceOfBody(body: Buffer): number {
  let objects = 0;
  for (let at = body.indexOf(BRACE); at >= 0; at = body.indexOf(BRACE, at + 1)) objects++;
  return objects / OBJECTS_PER_UNIT + body.length / BYTES_PER_UNIT;
}
