import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { BadParameter } from '../../../fhir/errors.js';
import { quoted } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { isValidId } from '../../../fhir/primitives.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { isReleased } from '../../../versioning/status.js';
import { demand, type Caller } from '../../access/permissions.js';
import { Teams } from '../../access/teams/teams.js';
import { Database } from '../../storage/database.js';
import {
  ActiveArtifactDeleted,
  demandRevision,
  ReleasedContentChanged,
  VersionTaken,
  WrongStatus,
} from '../errors.js';
import { ResourceBodies } from '../resource-bodies.js';
import { ResourceReader, unknownResource } from '../resource-reader.js';
import type { Address, StoredResource } from '../stored-resource.js';
import { ArtifactRetirer } from './artifact-retirer.js';
import { DraftReleaser } from './draft-releaser.js';
import { isRetirement } from './retirement.js';
import { RevisionWriter, type Placement } from './revision-writer.js';
import { demandValid, SubmissionChecker, type Submission } from './submission-checker.js';
import type { WriteResult } from './write-result.js';

function demandMatch({ type, id }: Address, resource: Resource): void {
  if (!isValidId(id))
    throw new BadParameter(
      `${quoted(id)} is not a valid id. Use up to 64 letters, digits, "-" and ".".`,
    );
  if (resource.resourceType !== type) {
    throw new BadParameter(
      `The resource is a ${quoted(resource.resourceType)}, but a ${type} is expected here.`,
    );
  }
  if (typeof resource.id === 'string' && resource.id !== id) {
    throw new BadParameter(
      `The resource has the id ${quoted(resource.id)}, but is sent to ${type}/${id}.`,
    );
  }
}

/** Create, update and delete, under the rules of the lifecycle. */
@Injectable()
export class ResourceWriter {
  constructor(
    private readonly database: Database,
    private readonly submissions: SubmissionChecker,
    private readonly reader: ResourceReader,
    private readonly revisionWriter: RevisionWriter,
    private readonly releaser: DraftReleaser,
    private readonly retirer: ArtifactRetirer,
    private readonly bodies: ResourceBodies,
    private readonly teams: Teams,
  ) {}

  /** The resource's own id is ignored, as FHIR requires. */
  async create(
    caller: Caller,
    fhir: FhirRelease,
    resource: Resource,
    id: string = randomUUID(),
  ): Promise<WriteResult> {
    demand(caller, 'edit');
    const submission = await this.submissions.strictly({ ...resource, id: undefined }, fhir);
    return this.database.write(() => this.add(caller, submission, { id, current: undefined }));
  }

  async update(
    caller: Caller,
    address: Address,
    resource: Resource,
    ifMatch?: string,
  ): Promise<WriteResult> {
    demand(caller, 'edit');
    demandMatch(address, resource);
    // Leniently at first: content that an import let in may be put back unchanged.
    const submission = await this.submissions.leniently(resource, address.fhir);
    return this.database.write(async () => {
      const current = await this.reader.find(caller, address);
      if (current?.deleted === false) await this.teams.demand(caller, 'edit', [current]);
      demandRevision(ifMatch, current);
      if (current?.deleted === false && current.digest === submission.digest) {
        return { stored: current, outcome: 'unchanged', findings: submission.findings };
      }
      if (current !== undefined && isReleased(current)) {
        if (current.deleted) throw new VersionTaken(current);
        return this.changeRelease(caller, submission, current);
      }
      demandValid(submission);
      return current === undefined || current.deleted
        ? this.add(caller, submission, { id: address.id, current })
        : this.replaceDraft(caller, submission, current);
    });
  }

  async delete(caller: Caller, address: Address, ifMatch?: string): Promise<void> {
    demand(caller, 'edit');
    await this.database.write(async () => {
      const current = await this.reader.find(caller, address);
      if (current === undefined) throw unknownResource(address);
      await this.teams.demand(caller, 'edit', [current]);
      demandRevision(ifMatch, current);
      if (current.deleted) return;
      if (current.status === 'active') throw new ActiveArtifactDeleted(current);
      if (current.status === 'retired') demand(caller, 'delete-retired');
      await this.revisionWriter.delete(current, caller);
    });
  }

  /** Stores a resource that is new here. Call it inside a transaction. */
  async add(caller: Caller, submission: Submission, placement: Placement): Promise<WriteResult> {
    const action = isReleased(submission.metadata) ? 'published-elsewhere' : 'create';
    if (action === 'published-elsewhere') demand(caller, 'store-released');
    return {
      stored: await this.revisionWriter.save(submission, placement, { caller, action }),
      outcome: 'created',
      findings: submission.findings,
    };
  }

  /** Retiring is the one change that a release takes. Sending that update again changes nothing. */
  private async changeRelease(
    caller: Caller,
    { resource, findings }: Submission,
    release: StoredResource,
  ): Promise<WriteResult> {
    const isActive = release.status === 'active';
    const revision = isActive ? release.revision : release.revision - 1;
    const isRetiring =
      resource.status === 'retired' &&
      revision > 0 &&
      isRetirement(await this.bodies.resourceOf({ ...release, revision }), resource);
    if (!isRetiring) throw new ReleasedContentChanged(release);
    if (isActive) return this.retirer.retireByUpdate(caller, release);
    await this.teams.demand(caller, 'retire', [release]);
    return { stored: release, outcome: 'unchanged', findings };
  }

  private async replaceDraft(
    caller: Caller,
    submission: Submission,
    draft: StoredResource,
  ): Promise<WriteResult> {
    const { metadata, findings } = submission;
    const placement = { id: draft.id, current: draft };
    if (metadata.status === 'retired')
      throw new WrongStatus(draft, 'Only an active artifact is retired. A draft is deleted.');
    if (metadata.status !== 'active') {
      const stored = await this.revisionWriter.save(submission, placement, {
        caller,
        action: 'update',
      });
      return { stored, outcome: 'updated', findings };
    }
    await this.teams.demand(caller, 'release', [draft, metadata]);
    return this.releaser.releaseByUpdate(caller, draft, submission);
  }
}
