import { definitionsOf } from '../../../fhir/definitions.js';
import { quoted } from '../../../fhir/finding.js';
import type { Resource } from '../../../fhir/json.js';
import { isValidId } from '../../../fhir/primitives.js';
import type { FhirRelease } from '../../../fhir/release.js';

export interface RepairOptions {
  asDraft?: boolean | undefined;
  /** Store what has no status of its own as published elsewhere. */
  asReleased?: boolean | undefined;
  /** Refuse what a REST write would refuse. */
  strict?: boolean | undefined;
}

/** The few changes that import makes to what others published, with a note for each. */
export function repaired(
  incoming: Resource,
  fhir: FhirRelease,
  { asDraft, asReleased, strict }: RepairOptions,
): { resource: Resource; notes: string[] } {
  const [resource, notes] = [{ ...incoming }, [] as string[]];
  if (definitionsOf(fhir).isCanonicalType(resource.resourceType)) {
    if (resource.status === undefined && (asDraft || asReleased || !strict)) {
      resource.status = asReleased ? 'active' : 'draft';
      notes.push(
        `${resource.resourceType}.status is missing, so it is imported as ${resource.status}.`,
      );
    }
    if (asDraft && typeof resource.status === 'string') resource.status = 'draft';
  }
  if (typeof resource.id === 'string' && !isValidId(resource.id) && !strict) {
    const id = resource.id.replace(/[^A-Za-z0-9.-]/g, '-').slice(0, 64) || undefined;
    notes.push(`${quoted(resource.id)} is not a valid id, so it gets another.`);
    resource.id = id;
  }
  return { resource, notes };
}
