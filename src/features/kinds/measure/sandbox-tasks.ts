import { sandboxTask } from '../../../fhir/sandbox/sandbox-task.js';

/** Scores a Measure on one case, and compares that with what the case expects. */
export const runMeasureCaseTask = sandboxTask(
  import.meta.url,
  'runMeasureCase',
  () => import('./worker/measure-case.js'),
);

/** The clauses that a case's `covered` points into. */
export const measureClausesTask = sandboxTask(
  import.meta.url,
  'measureClauses',
  () => import('./worker/measure-case.js'),
);

/** For Measure/$evaluate-measure. */
export const evaluateMeasureTask = sandboxTask(
  import.meta.url,
  'evaluateMeasure',
  () => import('./worker/evaluate-measure.js'),
);
