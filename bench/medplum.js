import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';

export function loadMedplumDefinitions() {
  for (const file of ['profiles-types', 'profiles-resources'])
    indexStructureDefinitionBundle(readJson(`fhir/r4/${file}.json`));
}

/** Medplum throws when a resource is invalid. A benchmark counts such resources, and goes on. */
export function medplumRefuses(resource) {
  try {
    validateResource(resource);
    return false;
  } catch (error) {
    if (error.outcome === undefined) throw error;
    return true;
  }
}
