import { Injectable } from '@nestjs/common';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Database } from '../../../core/storage/database.js';
import { chunksOf, placeholders } from '../../../core/storage/session.js';
import { AuthorshipEntity, type AuthorshipRow } from '../review.entities.js';

interface Edit {
  revision: number;
  digest: string;
  name: string;
}

@Injectable()
export class AuthorshipRepository {
  constructor(private readonly database: Database) {}

  add(row: AuthorshipRow): Promise<void> {
    return this.database.transaction.insertAll(AuthorshipEntity, [row]);
  }

  async authorsOf(drafts: readonly StoredResource[]): Promise<Map<number, string[]>> {
    const authors = new Map(drafts.map(({ key, lastEditor }) => [key, [lastEditor]]));
    for (const chunk of chunksOf([...authors.keys()])) {
      const rows = await this.database.session.select<{ key: number; name: string }>(
        `SELECT DISTINCT r.key, other.user_name AS name FROM resource r
         JOIN authorship own ON own.resource_key = r.key AND own.revision = r.revision
         JOIN authorship other ON other.authored_digest = own.authored_digest
         WHERE r.key IN (${placeholders(chunk)}) AND other.user_name <> r.last_editor ORDER BY 2`,
        chunk,
      );
      for (const { key, name } of rows) authors.get(key)?.push(name);
    }
    return authors;
  }

  /** Those that only the audit log knows of. */
  unrecordedEditsOf(draft: StoredResource): Promise<Edit[]> {
    return this.database.session.select<Edit>(
      `SELECT a.revision, a.digest, a.user_name AS name FROM audit a
       WHERE a.id = ? AND a.type = ? AND a.fhir = ? AND a.action IN ('create', 'update', 'draft', 'clone')
         AND a.revision NOT IN (SELECT revision FROM authorship WHERE resource_key = ?)`,
      [draft.id, draft.type, draft.fhir, draft.key],
    );
  }
}
