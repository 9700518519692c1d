// A compiler or an engine is costly to start and to hold, so the main thread owns the only ones, and
// the workers send their jobs there.
import type { Requester } from '../work/request-scope.js';
import type { SandboxTask, TaskFunction } from './sandbox-task.js';

export interface SandboxJob {
  task: Pick<SandboxTask<TaskFunction>, 'declaredIn' | 'name'>;
  input: unknown;
  /** Its limit, and what is left of that. */
  totalMs: number;
  remainingMs: number;
  requester: Requester | undefined;
}

export type SandboxOutcome = { spentMs: number } & (
  { result: unknown } | { failure: string; limit?: 'time' | 'memory' | undefined }
);

export type JobRunner = (job: SandboxJob) => Promise<SandboxOutcome>;

const owned = new Map<string, JobRunner>();
let sendToOwner: ((name: string, job: SandboxJob) => Promise<SandboxOutcome>) | undefined;

/** A worker calls it once, before it runs any job. */
export function borrowSandboxes(send: typeof sendToOwner): void {
  sendToOwner = send;
}

/** Gives `own` on the main thread, and for a sandbox with no name. */
export function sharedRunner(name: string | undefined, own: JobRunner): JobRunner {
  if (name === undefined) return own;
  owned.set(name, own);
  return (job) => sendToOwner?.(name, job) ?? own(job);
}

export const runForWorker = (name: string, job: SandboxJob): Promise<SandboxOutcome> =>
  (owned.get(name) as JobRunner)(job);
