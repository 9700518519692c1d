import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import {
  isArtifact,
  type Revision,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import { WriteHooks, type WriteHook, type Written } from '../../../core/artifacts/write-hooks.js';
import { Database } from '../../../core/storage/database.js';
import { Markers } from '../../../core/storage/markers.js';
import { chunksOf, placeholders } from '../../../core/storage/session.js';
import { digestOf } from '../../../fhir/digest.js';
import type { Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';

const isDraft = (resource: Revision): boolean => isArtifact(resource) && !isReleased(resource);

/**
 * Who wrote a draft's content. It goes by the content and not by the revision, so storing the
 * compiler's output, or putting earlier content back, does not make it someone else's.
 */
@Injectable()
export class Authorship implements WriteHook, OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly resources: ResourceRepository,
    private readonly bodies: ResourceBodies,
    private readonly markers: Markers,
    private readonly hooks: WriteHooks,
  ) {
    hooks.register(this, 'feature');
  }

  /** For the drafts that are older than this record, the audit log tells. */
  async onModuleInit(): Promise<void> {
    await this.markers.once('authorship', '1', async () => {
      for await (const draft of this.resources.all()) if (isDraft(draft)) await this.recall(draft);
    });
  }

  async written({ stored, resource }: Written): Promise<void> {
    if (isDraft(stored)) await this.add(stored, resource, stored.lastEditor);
  }

  /** By each draft's key, all who ever stored its present content. */
  async of(drafts: readonly StoredResource[]): Promise<Map<number, string[]>> {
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

  private async recall(draft: StoredResource): Promise<void> {
    const edits = await this.database.session.select<{
      revision: number;
      digest: string;
      name: string;
    }>(
      `SELECT a.revision, a.digest, a.user_name AS name FROM audit a
       WHERE a.id = ? AND a.type = ? AND a.fhir = ? AND a.action IN ('create', 'update', 'draft', 'clone')
         AND a.revision NOT IN (SELECT revision FROM authorship WHERE resource_key = ?)`,
      [draft.id, draft.type, draft.fhir, draft.key],
    );
    for (const { name, ...edit } of edits) {
      const revision = { ...draft, ...edit };
      await this.add(revision, await this.bodies.resourceOf(revision), name);
    }
  }

  private async add(
    { key, revision, digest }: Revision,
    resource: Resource,
    user: string,
  ): Promise<void> {
    const authored = this.hooks.all.reduce(
      (part, hook) => hook.authoredPart?.(part) ?? part,
      resource,
    );
    await this.database.transaction.insertMany(
      'authorship',
      ['resource_key', 'revision', 'authored_digest', 'user_name'],
      [[key, revision, authored === resource ? digest : digestOf(authored), user]],
    );
  }
}
