import type { Finding } from '../../../fhir/finding.js';
import type { StoredResource } from '../stored-resource.js';

export interface WriteResult {
  stored: StoredResource;
  outcome: 'created' | 'updated' | 'unchanged';
  findings: Finding[];
}
