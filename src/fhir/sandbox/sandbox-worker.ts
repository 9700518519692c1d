import { messageOf } from '../errors.js';
import { collectWhenIdle } from './idle-collection.js';
import { SandboxTask, type TaskFunction } from './sandbox-task.js';

export const WORKER_URL = import.meta.url;

export interface SandboxRequest {
  declaredIn: string;
  name: string;
  /** Without it, the task is only loaded. */
  call?: { input: unknown };
}

export type SandboxReply = { result: unknown } | { failure: string };

const isTask = (value: unknown): value is SandboxTask<TaskFunction> => value instanceof SandboxTask;

/** FHIRPath's resolve() and memberOf() would fetch, and its trace() would write to the log, as would the CQL compiler. */
function isolate(): void {
  globalThis.fetch = () => Promise.reject(new Error('FHIRPath has no network here'));
  console.log = console.warn = () => undefined;
  process.stdout.write = () => true;
}

/** Runs in the worker. A failure is sent as text, since not all that is thrown can be cloned. */
export async function answer({ declaredIn, name, call }: SandboxRequest): Promise<SandboxReply> {
  isolate();
  try {
    const exported: unknown[] = Object.values((await import(declaredIn)) as object);
    const run = await exported
      .filter(isTask)
      .find((task) => task.name === name)
      ?.load();
    if (run === undefined) return { failure: `${declaredIn} exports no task ${name}` };
    return { result: call && (await run(call.input as never)) };
  } catch (error) {
    return { failure: messageOf(error) };
  } finally {
    collectWhenIdle();
  }
}
