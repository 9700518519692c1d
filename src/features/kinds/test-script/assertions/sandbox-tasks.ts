import { sandboxTask } from '../../../../fhir/sandbox/sandbox-task.js';

export const selectTask = sandboxTask(
  import.meta.url,
  'select',
  () => import('./selection-task.js'),
);
