import { digestOf } from '../../../fhir/digest.js';
import type { Resource } from '../../../fhir/json.js';

const digestAsRetired = (resource: Resource): string =>
  digestOf({ ...resource, status: 'retired', date: undefined });

/** Whether an update does nothing but retire. CRMI's clients also renew the date, as retiring does. */
export const isRetirement = (stored: Resource, update: Resource): boolean =>
  stored.status === 'active' &&
  update.status === 'retired' &&
  digestAsRetired(stored) === digestAsRetired(update);
