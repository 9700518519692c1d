import { sandboxTask } from '../../../fhir/sandbox/sandbox-task.js';

export const invariantsTask = sandboxTask(
  import.meta.url,
  'evaluateInvariants',
  () => import('./invariant-task.js'),
);
