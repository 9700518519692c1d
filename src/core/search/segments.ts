// `:below` and `:above` without a version.
import { LimitExceeded } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { boundariesIn } from '../../versioning/url-segments.js';
import { anyOf, sql, type Sql } from '../storage/sql.js';
import { textEquals, textStartsWith } from './index/index-text.js';

const MAX_SEGMENTS = 100;

/** The text of the index row `v` is the uri, or goes on from it with more segments. */
export function textIsBelow(v: Sql, uri: string): Sql {
  const boundaries = boundariesIn(uri);
  // The one range is what the index serves.
  const inRange = textStartsWith(v, uri);
  if (boundaries.includes(uri.slice(-1))) return inRange;
  const longer = boundaries.map((boundary) => textStartsWith(v, uri + boundary));
  return sql`${inRange} AND ${anyOf([textEquals(v, uri), ...longer])}`;
}

/** The uri, and each start of it that ends with a whole segment, with and without the separator. */
export function urisAbove(uri: string): string[] {
  const boundaries = boundariesIn(uri);
  const found = [uri];
  for (let end = 1, segments = 1; end < uri.length; end++) {
    if (!boundaries.includes(uri.charAt(end))) continue;
    if (++segments > MAX_SEGMENTS)
      throw new LimitExceeded(`The uri ${quoted(uri)}`, `${MAX_SEGMENTS} segments`);
    found.push(uri.slice(0, end), uri.slice(0, end + 1));
  }
  return [...new Set(found)];
}
