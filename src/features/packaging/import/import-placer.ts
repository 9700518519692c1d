import { Injectable } from '@nestjs/common';
import { actingUser, Forbidden, may, type Caller } from '../../../core/access/permissions.js';
import { ReleasedContentChanged, VersionTaken } from '../../../core/artifacts/errors.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import { describeResource, type StoredResource } from '../../../core/artifacts/stored-resource.js';
import { ResourceWriter } from '../../../core/artifacts/writing/resource-writer.js';
import { RevisionWriter } from '../../../core/artifacts/writing/revision-writer.js';
import type { WriteResult } from '../../../core/artifacts/writing/write-result.js';
import { Refusal } from '../../../fhir/errors.js';
import { isReleased } from '../../../versioning/status.js';
import { Reviews } from '../../review/index.js';
import { freeId, idsFor, type Arrival } from './stored-ids.js';

export interface IncomingResource extends Arrival {
  /** What it is known by from one import to the next, if it has no url. */
  origin: string | undefined;
}

class DraftUnderReview extends Refusal {
  constructor(draft: StoredResource) {
    super('conflict', {
      code: 'business-rule',
      message: `${describeResource(draft)} is a draft that has been reviewed or commented on here, so an import cannot release it. Use $release.`,
    });
  }
}

/** Decides what an imported resource is to what is stored, and stores it. A refusal writes nothing. */
@Injectable()
export class ImportPlacer {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly writer: ResourceWriter,
    private readonly revisionWriter: RevisionWriter,
    private readonly reviews: Reviews,
  ) {}

  async place(caller: Caller, incoming: IncomingResource): Promise<WriteResult> {
    const { submission, origin } = incoming;
    const { fhir, metadata, digest, findings, resource } = submission;
    const known =
      metadata.url === null
        ? await this.knownWithoutUrl(incoming)
        : await this.resources.byCanonical(fhir, metadata.url, metadata.version);
    if (known?.deleted) throw new VersionTaken(known);
    if (known?.digest === digest) return { stored: known, outcome: 'unchanged', findings };
    if (known !== undefined && known.type !== resource.resourceType) throw new VersionTaken(known);
    if (known !== undefined && isReleased(known)) throw new ReleasedContentChanged(known);
    if (isReleased(metadata) && !may(caller, 'store-released')) {
      throw new Forbidden(
        `It is ${metadata.status ?? ''}, and only an admin may store what was released elsewhere. Import it with --as-draft.`,
      );
    }
    if (known === undefined)
      return this.writer.add(caller, submission, {
        ...(await freeId(this.resources, incoming)),
        origin,
        isUncontested: true,
      });

    if (isReleased(metadata) && (await this.reviews.hasBeenReviewed(known)))
      throw new DraftUnderReview(known);
    const act = {
      user: actingUser(caller, 'import'),
      action: isReleased(metadata) ? 'published-elsewhere' : 'update',
    } as const;
    return {
      stored: await this.revisionWriter.save(submission, { id: known.id, current: known }, act),
      outcome: 'updated',
      findings,
    };
  }

  /** An id alone proves nothing: it must also be the same content, or from the same file. */
  private async knownWithoutUrl(incoming: IncomingResource): Promise<StoredResource | undefined> {
    const { fhir, resource, digest } = incoming.submission;
    for (const id of idsFor(incoming)) {
      const holder = await this.resources.byAddress({ fhir, type: resource.resourceType, id });
      if (holder?.deleted === false && holder.digest === digest) return holder;
    }
    return incoming.origin === undefined ? undefined : this.resources.byOrigin(incoming.origin);
  }
}
