import { sandboxTask } from '../sandbox/sandbox-task.js';

export const patchTask = sandboxTask(import.meta.url, 'patch', () => import('./fhirpath-task.js'));
