import { sandboxTask } from '../../../../fhir/sandbox/sandbox-task.js';

/** Evaluates every definition of the root on one case, and compares those that the case expects. */
export const runLibraryCaseTask = sandboxTask(
  import.meta.url,
  'runLibraryCase',
  () => import('./worker/library-case.js'),
);

/** The clauses that a case's `covered` points into. */
export const libraryClausesTask = sandboxTask(
  import.meta.url,
  'libraryClauses',
  () => import('./worker/library-case.js'),
);

/** For Library/$evaluate and $cql. */
export const evaluateLibraryTask = sandboxTask(
  import.meta.url,
  'evaluateLibrary',
  () => import('./worker/evaluate-library.js'),
);
