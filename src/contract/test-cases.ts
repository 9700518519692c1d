import type { FhirRelease } from '../fhir/release.js';
import type { Resource } from './resource.js';

/** All that a test case says. */
export interface TestCaseContent<R = Resource> {
  description?: string | undefined;
  /** One Patient, and what is known of that patient. */
  data: R[];
  /** A Parameters resource, with values for the CQL's parameters. */
  parameters?: R | undefined;
  /** A Measure's measurement period. By default that of `expected`, then the Measure's own. */
  period?: { start: string; end: string } | undefined;
  /** What `Now()` gives. By default the end of the period, then the start of 2026. */
  evaluatedAt?: string | undefined;
  /** A MeasureReport, or for a Library a Parameters resource as `$evaluate` answers. */
  expected?: R | undefined;
  /** Why some of its files could not be read, each with the file's name. The case is then `errored`. */
  faults?: string[] | undefined;
}

export interface TestCaseSummary {
  id: string;
  fhir: FhirRelease;
  /** Of the Library or the Measure that it tests. */
  url: string;
  name: string;
  description: string | null;
  /** Give it as If-Match, to have an edit refused if the case has changed since. */
  digest: string;
  /** In its guide's folder, if it was pushed. */
  file: string | null;
  updatedAt: string;
}

/** A case with all that it says. */
export interface TestCase<R = Resource>
  extends Omit<TestCaseSummary, 'description'>, TestCaseContent<R> {}
