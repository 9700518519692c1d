export const FHIR_RELEASES = ['r4', 'r4b', 'r5'] as const;
export type FhirRelease = (typeof FHIR_RELEASES)[number];

export const FHIR_VERSIONS: Record<FhirRelease, string> = {
  r4: '4.0.1',
  r4b: '4.3.0',
  r5: '5.0.0',
};

export const isFhirRelease = (text: string): text is FhirRelease =>
  (FHIR_RELEASES as readonly string[]).includes(text);

/** The name that people use: R4, R4B, R5. */
export const labelOf = (fhir: FhirRelease): string => fhir.toUpperCase();

/** Of a version such as `4.0` or `4.0.1`. */
export const releaseOfVersion = (version: string): FhirRelease | undefined =>
  FHIR_RELEASES.find((fhir) => FHIR_VERSIONS[fhir].slice(0, 3) === /^\d+\.\d+/.exec(version)?.[0]);
