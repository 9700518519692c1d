import { sandboxTask } from '../../../../fhir/sandbox/sandbox-task.js';

export const translateTask = sandboxTask(
  import.meta.url,
  'translate',
  () => import('./worker/translate.js'),
);

export const elmDifferencesTask = sandboxTask(
  import.meta.url,
  'elmDifferences',
  () => import('./worker/elm-differences.js'),
);
