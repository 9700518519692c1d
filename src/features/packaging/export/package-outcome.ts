import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { canonicalOf } from '../../../core/binding/dependency.js';
import { libraryType, messagesOf } from '../../../core/binding/requirements/module-definition.js';
import type { Finding } from '../../../fhir/finding.js';
import {
  asObject,
  listOrNothing,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { operationOutcome } from '../../../fhir/outcome.js';

const TAG = { system: 'urn:canonry:tag', code: 'package-outcome' };

/** Tagged, so that an import can tell it from the content that it travels with. */
export function packageOutcome(findings: readonly Finding[]): Resource {
  const { resourceType, issue } = operationOutcome(findings);
  return { resourceType, meta: { tag: [TAG] }, issue };
}

/** CRMI's form of the same: a Library that lists the package, and contains the findings. */
export const outcomeManifest = (
  members: readonly StoredResource[],
  findings: readonly Finding[],
): Resource => ({
  resourceType: 'Library',
  meta: { tag: [TAG] },
  ...messagesOf(findings),
  name: 'OutcomeManifest',
  status: 'active',
  type: libraryType('asset-collection'),
  relatedArtifact: listOrNothing(
    members.map((member) => ({ type: 'composed-of', resource: canonicalOf(member) })),
  ),
});

export const isPackageOutcome = (resource: JsonObject | undefined): boolean =>
  (resource?.resourceType === 'OperationOutcome' || resource?.resourceType === 'Library') &&
  objectsIn(asObject(resource.meta)?.tag).some(
    ({ system, code }) => system === TAG.system && code === TAG.code,
  );
