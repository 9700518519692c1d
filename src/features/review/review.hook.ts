import { Injectable } from '@nestjs/common';
import { may, type Caller } from '../../core/access/permissions.js';
import type { StoredResource } from '../../core/artifacts/stored-resource.js';
import { WriteHooks, type WriteHook } from '../../core/artifacts/writing/write-hooks.js';
import { listOrNothing, type Resource } from '../../fhir/json.js';
import { isReleased } from '../../versioning/status.js';
import { Baselines } from './baselines/baselines.js';
import { shownCommentId } from './comments/comment.js';
import { ReviewRepository } from './review.repository.js';

/** What review adds to every write. */
@Injectable()
export class ReviewHook implements WriteHook {
  constructor(
    private readonly reviews: ReviewRepository,
    private readonly baselines: Baselines,
    hooks: WriteHooks,
  ) {
    hooks.register(this, 'feature');
  }

  /** A draft that was read with its comments and put back must be the same content. */
  async normalize(resource: Resource): Promise<Resource> {
    const { extension } = resource;
    if (!Array.isArray(extension)) return resource;
    const shown = await this.reviews.idsKeptApart(
      extension.flatMap((item) => shownCommentId(item) ?? []),
    );
    if (shown.size === 0) return resource;
    return {
      ...resource,
      extension: listOrNothing(extension.filter((item) => !shown.has(shownCommentId(item) ?? ''))),
    };
  }

  /** A new draft may come to have a deleted draft's id, and must not inherit its approvals. */
  async deleted(stored: StoredResource, caller: Caller): Promise<void> {
    if (isReleased(stored)) return;
    await this.reviews.removeAll(stored, !may(caller, 'clear-objections'));
    await this.baselines.forget(stored);
  }
}
