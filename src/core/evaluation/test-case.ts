import { asObject, objectsIn, type Resource } from '../../fhir/json.js';

/** For a case that names no time, so that it gives the same result next year. */
export const DEFAULT_EVALUATION_TIME = '2026-01-01T00:00:00.000Z';

/** All that a test case says. It is stored as JSON, by its digest. */
export interface TestCaseContent {
  description?: string | undefined;
  /** One Patient, and what is known of that patient. */
  data: Resource[];
  /** A Parameters resource, with values for the CQL's parameters. */
  parameters?: Resource | undefined;
  /** A Measure's measurement period. By default that of `expected`, then the Measure's own. */
  period?: { start: string; end: string } | undefined;
  /** What `Now()` gives. By default the end of the period, then `DEFAULT_EVALUATION_TIME`. */
  evaluatedAt?: string | undefined;
  /** A MeasureReport, or for a Library a Parameters resource as `$evaluate` answers. */
  expected?: Resource | undefined;
  /** Why some of its files could not be read, each with the file's name. The case is then `errored`. */
  faults?: string[] | undefined;
}

/** Marks the Bundle that a package holds for a case, so that import does not take it for content. */
export const PACKAGED_CASE_TAG = { system: 'urn:canonry:tag', code: 'test-case' };

export const isPackagedCase = ({ meta }: Resource): boolean =>
  objectsIn(asObject(meta)?.tag).some(
    ({ system, code }) => system === PACKAGED_CASE_TAG.system && code === PACKAGED_CASE_TAG.code,
  );
