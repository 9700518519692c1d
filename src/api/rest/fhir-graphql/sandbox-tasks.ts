import { sandboxTask } from '../../../fhir/sandbox/sandbox-task.js';

export const evaluateTask = sandboxTask(
  import.meta.url,
  'evaluate',
  () => import('./fhirpath-task.js'),
);

export const introspectTask = sandboxTask(
  import.meta.url,
  'introspect',
  () => import('./schema-task.js'),
);
