// Where an operation is not as its definition says. docs/conformance.md gives the same to users.

const NO_CALLS = 'Canonry calls no other server.';
const NO_R5_DATA = 'CQL has no data source for R5, so no R5 Measure is evaluated.';

/** By `PARAMETER` or `OPERATION PARAMETER`. They are refused by name. */
export const REFUSED = {
  artifactEndpointConfiguration: NO_CALLS,
  contentEndpoint: NO_CALLS,
  dataEndpoint: NO_CALLS,
  terminologyEndpoint: NO_CALLS,
  'release latestFromTxServer': NO_CALLS,
  'expand lastActiveVersion': 'CRMI lets a server refuse it. Pin the older code system.',
  'evaluate-measure provider': NO_R5_DATA,
  'evaluate-measure location': NO_R5_DATA,
};

/** They are taken, and no value of theirs could change the answer. */
export const WITHOUT_EFFECT = {
  'expand excludeNested': 'An expansion is always flat, which both values allow.',
  'evaluate-measure lastReceivedOn': 'A report carries none of the data that it could leave out.',
  'crmi.license-requirements parameters': 'What CQL needs is worked out without running it.',
};

/** CRMI makes artifacts of these by extensions. Here an artifact has a url and a status of its own. */
export const NO_ARTIFACTS = ['Group', 'Medication', 'MedicationKnowledge', 'Substance'];
