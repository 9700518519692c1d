import { definitionsOf } from '../../fhir/definitions.js';
import type { Finding } from '../../fhir/finding.js';
import { asObject, objectsIn, type Resource } from '../../fhir/json.js';
import type { FhirRelease } from '../../fhir/release.js';
import { checkStructure, isUnreadable } from '../../fhir/structure-check.js';
import { checkBaseRules } from './base/base-check.js';
import { HL7_DEFINITIONS, MODEL_INFO_TYPES } from './definitions/canonicals.js';
import { hl7ConformanceOf } from './definitions/hl7-conformance.js';
import { ElementNode } from './element-node.js';
import { withPlainNumbers } from './plain-json.js';
import { checkClaims, type ProfileOptions } from './profiles/declared-profiles.js';

export type { ProfileOptions } from './profiles/declared-profiles.js';
export type { ConformanceSource } from './definitions/fetched-definitions.js';

const rootOf = (resource: Resource, fhir: FhirRelease): ElementNode | undefined =>
  ElementNode.root(withPlainNumbers(resource), definitionsOf(fhir));

/** Checks what every resource of this FHIR release must satisfy, whatever its profiles. */
export function checkBaseSpec(resource: Resource, fhir: FhirRelease): Finding[] {
  const structural = checkStructure(resource, fhir);
  const root = structural.some(isUnreadable) ? undefined : rootOf(resource, fhir);
  return root === undefined ? structural : [...structural, ...checkBaseRules(root)];
}

/** Checks declared and requested profiles and the repository's extensions, but not the base spec. */
export async function checkProfiles(
  resource: Resource,
  options: ProfileOptions,
): Promise<Finding[]> {
  const root = rootOf(resource, options.fhir);
  return root === undefined ? [] : checkClaims(root, options);
}

/** The canonical of HL7's shareable profile for a type, if this FHIR release publishes one. */
export const shareableProfileOf = (type: string, fhir: FhirRelease): string | undefined =>
  hl7ConformanceOf(fhir).shareableProfileOf(type);

/** The canonical of the ModelInfo profile, if this is a Library with one of its type codes. */
export function modelInfoProfileFor(resource: Resource, fhir: FhirRelease): string | undefined {
  if (resource.resourceType !== 'Library') return undefined;
  const types = hl7ConformanceOf(fhir).codesOf({ valueSet: MODEL_INFO_TYPES });
  const isModelInfo = objectsIn(asObject(resource.type)?.coding).some(
    ({ system, code }) =>
      typeof system === 'string' && typeof code === 'string' && types.has(code, system),
  );
  return isModelInfo ? `${HL7_DEFINITIONS}modelinfolibrary` : undefined;
}

/** The part of `checkBaseSpec` that comes after the structure, which must be readable. */
export function checkBaseRulesOf(resource: Resource, fhir: FhirRelease): Finding[] {
  const root = rootOf(resource, fhir);
  return root === undefined ? [] : checkBaseRules(root);
}
