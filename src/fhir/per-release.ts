import type { FhirRelease } from './release.js';

/** Makes something for a FHIR release when it is first asked for, and keeps it. */
export function perRelease<T>(make: (fhir: FhirRelease) => T): (fhir: FhirRelease) => T {
  const made: Partial<Record<FhirRelease, T>> = {};
  return (fhir) => (made[fhir] ??= make(fhir));
}
