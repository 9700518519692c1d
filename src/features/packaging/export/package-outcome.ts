import type { Finding } from '../../../fhir/finding.js';
import { asObject, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { operationOutcome } from '../../../fhir/outcome.js';

const TAG = { system: 'urn:canonry:tag', code: 'package-outcome' };

/** Tagged, so that an import can tell it from the content that it travels with. */
export function packageOutcome(findings: readonly Finding[]): Resource {
  const { resourceType, issue } = operationOutcome(findings);
  return { resourceType, meta: { tag: [TAG] }, issue };
}

export const isPackageOutcome = (resource: JsonObject | undefined): boolean =>
  resource?.resourceType === 'OperationOutcome' &&
  objectsIn(asObject(resource.meta)?.tag).some(
    ({ system, code }) => system === TAG.system && code === TAG.code,
  );
