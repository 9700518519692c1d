// The other end of `ProcessSandbox`. The task runs on a thread, so this one is free to notice
// that the server has gone.
import { deserialize, serialize } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { messageOf } from '../errors.js';
import type { SandboxTask, TaskFunction } from './sandbox-task.js';
import { Sandbox, SandboxFailure, TimeBudget } from './sandbox.js';

export const PROCESS_URL = import.meta.url;
export const AS_SANDBOX = '--canonry-sandbox';

export interface ProcessRequest {
  task: Pick<SandboxTask<TaskFunction>, 'declaredIn' | 'name'>;
  /** Serialized, as the result is. */
  input: unknown;
  maxMs: number;
}

export type ProcessReply =
  { result: unknown } | { failure: string; limit?: SandboxFailure['limit'] };

function serveTasks(memoryLimitMb: number): void {
  const sandbox = new Sandbox(memoryLimitMb);
  const reply = (message: ProcessReply) => void process.send?.(message);
  process.on('message', ({ task, input, maxMs }: ProcessRequest) => {
    sandbox
      .run(
        task as SandboxTask<TaskFunction>,
        deserialize(input as Uint8Array) as never,
        new TimeBudget(maxMs),
      )
      .then(
        (result) => reply({ result: serialize(result) }),
        (error: unknown) =>
          reply({
            failure: messageOf(error),
            limit: error instanceof SandboxFailure ? error.limit : undefined,
          }),
      );
  });
  process.on('disconnect', () => process.exit());
  // A terminal signals the whole group, and the server finishes its requests before it ends.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
}

// The server imports this file only to learn where it is.
if (process.argv[2] === AS_SANDBOX && isMainThread) serveTasks(Number(process.argv[3]));
