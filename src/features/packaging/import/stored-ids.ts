import { randomUUID } from 'node:crypto';
import { ResourceRepository } from '../../../core/artifacts/resource.repository.js';
import type { Address } from '../../../core/artifacts/stored-resource.js';
import type { Placement } from '../../../core/artifacts/writing/revision-writer.js';
import type { Submission } from '../../../core/artifacts/writing/submission-checker.js';
import { isValidId } from '../../../fhir/primitives.js';
import { isReleased } from '../../../versioning/status.js';

/** A resource, and the id that it came with, if that is a valid one. */
export interface Arrival {
  submission: Submission;
  id: string | undefined;
}

/** The ids to try, in order. They follow from the content, so a second import finds the first's. */
export function idsFor({ id, submission: { metadata, digest } }: Arrival): string[] {
  if (id === undefined) return [digest.slice(0, 32)];
  const suffix =
    metadata.url !== null && metadata.version !== '' ? [`${id}-${metadata.version}`] : [];
  return [id, ...suffix, `${id.slice(0, 51)}-${digest.slice(0, 12)}`].filter(isValidId);
}

/** The first of those ids that nothing has, or that only a deleted draft has. */
export async function freeId(
  resources: ResourceRepository,
  arrival: Arrival,
  isVacant?: (address: Address) => boolean,
): Promise<Placement> {
  const { fhir, resource } = arrival.submission;
  for (const id of idsFor(arrival)) {
    const address = { fhir, type: resource.resourceType, id };
    const current = isVacant?.(address) ? undefined : await resources.byAddress(address);
    if (current === undefined || (current.deleted && !isReleased(current))) return { id, current };
  }
  return { id: randomUUID(), current: undefined };
}
