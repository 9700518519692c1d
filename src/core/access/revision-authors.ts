import type { Database } from '../storage/database.js';
import { may, type Caller } from './permissions.js';

export interface RevisionAuthor {
  author: string;
  action: string;
}

/**
 * By revision, who wrote a resource. The audit log's first entry about a revision is its write.
 * Users' names are for those who may read reviews, where they appear too.
 */
export async function revisionAuthorsOf(
  { session }: Database,
  caller: Caller,
  { fhir, type, id }: { fhir: string; type: string; id: string },
): Promise<Map<number, RevisionAuthor>> {
  if (!may(caller, 'read-reviews')) return new Map();
  const rows = await session.select<RevisionAuthor & { revision: number }>(
    `SELECT revision, user_name AS author, action FROM audit WHERE key IN (
       SELECT MIN(key) FROM audit WHERE id = ? AND type = ? AND fhir = ? GROUP BY revision)`,
    [id, type, fhir],
  );
  return new Map(rows.map(({ revision, ...written }) => [revision, written]));
}
