import { Injectable } from '@nestjs/common';
import { ResourceBodies } from '../../../core/artifacts/resource-bodies.js';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { Submission } from '../../../core/artifacts/writing/submission-checker.js';
import { isReleased } from '../../../versioning/status.js';
import type { NotedResource, SourcePairing } from '../files/source-pairings.js';
import { targetAmong } from './source-target.js';

/** A source file that comes alone says nothing about the rest of its resource, so that rest is kept. */
@Injectable()
export class SourceUpdates {
  constructor(
    private readonly resources: ResourceRepository,
    private readonly bodies: ResourceBodies,
  ) {}

  /** The stored resource that `made` stands for, with the new source in it. Nothing if there is none. */
  async updateBy(made: Submission, pairing: SourcePairing): Promise<NotedResource | undefined> {
    const { fhir, metadata, resource } = made;
    if (metadata.url === null) return undefined;
    const versions = (await this.resources.versionsOf(fhir, [metadata.url])).filter(
      ({ type, deleted }) => type === resource.resourceType && !deleted,
    );
    const target = targetAmong(versions, metadata);
    if (target === undefined) return undefined;
    const stored = await this.bodies.resourceOf(target);
    const status = isReleased(metadata) && !isReleased(target) ? resource.status : stored.status;
    return pairing.withSourceOf({ ...stored, status }, resource, fhir);
  }
}
