import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import {
  isArtifact,
  type Revision,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import {
  WriteHooks,
  type WriteHook,
  type Written,
} from '../../../core/artifacts/writing/write-hooks.js';
import { Markers } from '../../../core/storage/markers.js';
import { digestOf } from '../../../fhir/digest.js';
import type { Resource } from '../../../fhir/json.js';
import { isReleased } from '../../../versioning/status.js';
import { AuthorshipRepository } from './authorship.repository.js';

const isDraft = (resource: Revision): boolean => isArtifact(resource) && !isReleased(resource);

/**
 * Who wrote a draft's content. It goes by the content and not by the revision, so storing the
 * compiler's output, or putting earlier content back, does not make it someone else's.
 */
@Injectable()
export class Authorship implements WriteHook, OnModuleInit {
  constructor(
    private readonly repository: AuthorshipRepository,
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
  of(drafts: readonly StoredResource[]): Promise<Map<number, string[]>> {
    return this.repository.authorsOf(drafts);
  }

  private async recall(draft: StoredResource): Promise<void> {
    for (const { name, ...edit } of await this.repository.unrecordedEditsOf(draft)) {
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
    await this.repository.add({
      resourceKey: key,
      revision,
      authoredDigest: authored === resource ? digest : digestOf(authored),
      user,
    });
  }
}
