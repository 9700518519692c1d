import type { TestCaseContent as Content } from '../../contract/test-cases.js';
import { asObject, objectsIn, type Resource } from '../../fhir/json.js';

/** For a case that names no time, so that it gives the same result next year. */
export const DEFAULT_EVALUATION_TIME = '2026-01-01T00:00:00.000Z';

/** It is stored as JSON, by its digest. */
export type TestCaseContent = Content<Resource>;

/** Marks the Bundle that a package holds for a case, so that import does not take it for content. */
export const PACKAGED_CASE_TAG = { system: 'urn:canonry:tag', code: 'test-case' };

export const isPackagedCase = ({ meta }: Resource): boolean =>
  objectsIn(asObject(meta)?.tag).some(
    ({ system, code }) => system === PACKAGED_CASE_TAG.system && code === PACKAGED_CASE_TAG.code,
  );

export const PERIOD_PARAMETER = 'Measurement Period';
