import { sandboxTask } from '../../../../fhir/sandbox/sandbox-task.js';

export const convertTask = sandboxTask(
  import.meta.url,
  'convertModelInfo',
  () => import('./model-info-conversion.js'),
);
