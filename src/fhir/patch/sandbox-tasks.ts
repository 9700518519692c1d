import { sandboxTask } from '../sandbox-task.js';

export const patchTask = sandboxTask(import.meta.url, 'patch', () => import('./fhirpath-task.js'));
