/** The cases that only Canonry rejects, each with the reason why the error is true. */
export const ERRORS_THAT_JAVA_MISSES = {
  'fhirpath-good': 'onBehalfOf refers to a Practitioner, where only an Organization is allowed.',
  'narrative-binary-bad': 'The data is no base64.',
  'obs-max-decimal with its profile': "The value is above the profile's maximum.",
};

const UNKNOWN_EXTENSION = 'An extension whose definition is not held may be defined elsewhere.';
const TARGET_ELSEWHERE = 'The target of the reference is outside the file, and is not supplied.';

/** The cases that only the Java validator rejects, each with the reason. */
export const ERRORS_THAT_WE_MISS = {
  'q-bp': UNKNOWN_EXTENSION,
  'profile-patient-op1': UNKNOWN_EXTENSION,
  'uuid-extension': `${UNKNOWN_EXTENSION} SNOMED CT is not held.`,
  'obs-vs-1': `${UNKNOWN_EXTENSION} Its code is not one by which we know a vital sign.`,
  'fhirpath-bad': TARGET_ELSEWHERE,
  'parameters-reference-bad': TARGET_ELSEWHERE,
  'patient-circle2-bad-linked with its profile': TARGET_ELSEWHERE,
  'patient-circle2-bad-source1 with its profile': TARGET_ELSEWHERE,
  'res-inv-example-good with its profile': 'A target profile that is not held is a warning.',
  'profile-version-reference-test-instance':
    'Java takes the version 0.2 to mean 0.2.1. To Canonry it is not held, which is a warning.',
  'patient-ig-bad': "A guide's global profiles are not applied.",
  'mr-m-simple-nossystem': 'A relative canonical is common in R4, and is a warning there.',
  'xhtml-ctrl-source1 with its profile': 'The profile asks for a warning.',
  'cw-slice-closed-valid': 'The profile does comply with the one that it names.',
  'quantity-qr': 'Java does not compare two equal units that are given only as text.',
  'reference-invalid-resource-type-qr': 'The reference is a legal absolute URL.',
  'string-with-coding-async-qr': 'The country codes of ISO 3166 are not held.',
};
