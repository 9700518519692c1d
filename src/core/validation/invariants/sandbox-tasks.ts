import { sandboxTask } from '../../../fhir/sandbox/sandbox-task.js';

export const invariantsTask = sandboxTask(
  import.meta.url,
  'evaluateInvariants',
  () => import('./invariant-task.js'),
);

export const expressionsTask = sandboxTask(
  import.meta.url,
  'findExpressionFaults',
  () => import('./expression-task.js'),
);
