import { sandboxTask } from '../fhir/sandbox/sandbox-task.js';

export const checkTask = sandboxTask(
  import.meta.url,
  'check',
  () => import('./expression-tasks.js'),
);

export const compareTask = sandboxTask(
  import.meta.url,
  'compare',
  () => import('./expression-tasks.js'),
);

export const placeTask = sandboxTask(
  import.meta.url,
  'place',
  () => import('./expression-tasks.js'),
);
