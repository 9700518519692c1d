import type { Resource } from './json.js';
import { parseJson } from './json-parser.js';
import { LARGE_EFFORT, RequestScope } from './work/request-scope.js';

const QUOTE = 0x22;
const BYTES_PER_QUOTE = 8;
const TOO_SMALL_TO_WEIGH = 32 * 1024;

/** Of bytes that are only copied or scanned, as those of an attachment are. */
export const effortToCopy = (bytes: number): number => bytes / 32;

/** Of the server's own records, such as locks, which `JSON.parse` reads and nothing checks. */
export const effortToReadRecords = (
  texts: readonly ({ length: number } | null | undefined)[],
): number => texts.reduce((sum, text) => sum + (text?.length ?? 0), 0) / 8;

/** The work on a resource follows the number of its values, much more than their length. */
function effortToRead(bytes: Buffer): number {
  if (bytes.length <= TOO_SMALL_TO_WEIGH) return bytes.length;
  let effort = effortToCopy(bytes.length);
  for (let at = 0; effort <= LARGE_EFFORT && (at = bytes.indexOf(QUOTE, at) + 1) > 0;)
    effort += BYTES_PER_QUOTE;
  return Math.min(effort, bytes.length);
}

/** Reads back what the server itself wrote, which no limit of today may lock in. */
export function parseStored(bytes: Buffer): Resource {
  const scope = RequestScope.current;
  if (scope?.mayMove) scope.spend(effortToRead(bytes));
  return parseJson(bytes.toString(), { maxDepth: Infinity, maxValues: Infinity }) as Resource;
}
