import { Injectable } from '@nestjs/common';
import { Forbidden, may, type Caller } from '../../../core/access/permissions.js';
import { Teams } from '../../../core/access/teams/teams.js';
import { ReleasedContentChanged, VersionTaken } from '../../../core/artifacts/errors.js';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import {
  describeResource,
  type Revision,
  type StoredResource,
} from '../../../core/artifacts/stored-resource.js';
import { ResourceWriter } from '../../../core/artifacts/writing/resource-writer.js';
import { RevisionWriter } from '../../../core/artifacts/writing/revision-writer.js';
import type { Submission } from '../../../core/artifacts/writing/submission-checker.js';
import type { WriteResult } from '../../../core/artifacts/writing/write-result.js';
import { Refusal } from '../../../fhir/errors.js';
import type { Finding } from '../../../fhir/finding.js';
import { digestOfSubstance } from '../../../fhir/same-content.js';
import { isReleased } from '../../../versioning/status.js';
import { Reviews } from '../../review/index.js';
import { SourcePairings } from '../files/source-pairings.js';
import { freeId, idsFor, type Arrival } from './stored-ids.js';
import { Vacancies } from './vacancies.js';

export interface IncomingResource extends Arrival {
  /** What it is known by from one import to the next, if it has no url. */
  origin: string | undefined;
  /** Its import has placed the same already, or in a dry run would have. */
  isRepeat?: boolean | undefined;
  /** Those of its batch. All of that batch must be placed with them. */
  vacancies?: Vacancies | undefined;
}

/** What is to become of a resource. */
export interface Plan extends Omit<WriteResult, 'stored'> {
  /** What it replaces, or is the same as. */
  known: StoredResource | undefined;
}

const SAME_SUBSTANCE: Finding = {
  severity: 'warning',
  code: 'informational',
  rule: 'same-substance',
  message:
    'It differs from the stored release only in generated narrative or meta, and that one is kept.',
};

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
    private readonly bodies: ResourceBodies,
    private readonly pairings: SourcePairings,
    private readonly teams: Teams,
  ) {}

  async place(caller: Caller, incoming: IncomingResource): Promise<WriteResult> {
    const plan = await this.plan(caller, incoming);
    const stored = await this.carryOut(caller, incoming, plan);
    return { stored, outcome: plan.outcome, findings: plan.findings };
  }

  /** Call it in the transaction that places them. */
  vacanciesAmong(arrivals: readonly Arrival[]): Promise<Vacancies> {
    return Vacancies.among(this.resources, arrivals);
  }

  async substanceOf(stored: Revision): Promise<string> {
    return digestOfSubstance(await this.bodies.resourceOf(stored));
  }

  /** Makes every refusal, and writes nothing. */
  async plan(caller: Caller, incoming: IncomingResource): Promise<Plan> {
    const { submission } = incoming;
    const { metadata, digest, findings, resource } = submission;
    const known = await this.known(incoming);
    // Even the same draft again: it would become a member of the package, and bind within it.
    if (known === undefined || !isReleased(known))
      await this.teams.demand(caller, 'edit', [metadata]);
    if (known?.deleted) throw new VersionTaken(known);
    if (known?.digest === digest || incoming.isRepeat)
      return { known, outcome: 'unchanged', findings };
    if (known !== undefined && known.type !== resource.resourceType) throw new VersionTaken(known);
    if (known !== undefined && isReleased(known)) {
      if ((await this.substanceOf(known)) !== digestOfSubstance(resource))
        throw new ReleasedContentChanged(known);
      return { known, outcome: 'unchanged', findings: [SAME_SUBSTANCE] };
    }
    if (isReleased(metadata) && !may(caller, 'store-released')) {
      throw new Forbidden(
        `It is ${metadata.status ?? ''}, and only an admin may store what was released elsewhere. "canonry import --as-draft" stores it as a draft.`,
      );
    }
    if (known !== undefined && isReleased(metadata) && (await this.reviews.hasBeenReviewed(known)))
      throw new DraftUnderReview(known);
    return {
      known,
      outcome: known === undefined ? 'created' : 'updated',
      findings: [...this.checkSource(submission), ...findings],
    };
  }

  /** Call it in the transaction that made the plan. */
  async carryOut(
    caller: Caller,
    incoming: IncomingResource,
    { known, outcome }: Plan,
  ): Promise<StoredResource> {
    const { submission, origin, vacancies } = incoming;
    if (known === undefined) {
      const isVacant = vacancies?.takeAddress.bind(vacancies);
      const placement = { ...(await freeId(this.resources, incoming, isVacant)), origin };
      return (await this.writer.add(caller, submission, { ...placement, isUncontested: true }))
        .stored;
    }
    if (outcome === 'unchanged') return known;
    const act = {
      caller,
      action: isReleased(submission.metadata) ? 'published-elsewhere' : 'update',
    } as const;
    return this.revisionWriter.save(submission, { id: known.id, current: known }, act);
  }

  /** A release never changes, so it could not get its source later. */
  private checkSource({ resource, metadata }: Submission): Finding[] {
    const missing = this.pairings.ofResource(resource)?.missingSourceOf(resource);
    if (missing === undefined) return [];
    const finding = { code: 'required', rule: 'source-missing', message: missing.message };
    if (!missing.blocksRelease || !isReleased(metadata))
      return [{ ...finding, severity: 'warning' }];
    const message = `${missing.message} Until then, only "canonry import --as-draft" stores it.`;
    throw new Refusal('invalid', { ...finding, message });
  }

  private async known(incoming: IncomingResource): Promise<StoredResource | undefined> {
    const {
      fhir,
      metadata: { url, version },
    } = incoming.submission;
    if (url === null) return this.knownWithoutUrl(incoming);
    if (incoming.vacancies?.takeCanonical({ fhir, url, version })) return undefined;
    return this.resources.byCanonical(fhir, url, version);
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
