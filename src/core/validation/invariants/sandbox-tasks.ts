import { sandboxTask } from '../../../fhir/sandbox-task.js';

export const invariantsTask = sandboxTask(
  import.meta.url,
  'evaluateInvariants',
  () => import('./invariant-task.js'),
);
