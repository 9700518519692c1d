import { parentPort } from 'node:worker_threads';
import { messageOf } from './errors.js';
import { builtModuleUrl, type SandboxReply, type SandboxTask } from './sandbox.js';

type Exports = Record<string, ((input: unknown) => unknown) | undefined>;

// FHIRPath's resolve() and memberOf() would fetch, and its trace() would write to the log.
globalThis.fetch = () => Promise.reject(new Error('FHIRPath has no network here'));
console.log = console.warn = () => undefined;

async function answer(task: SandboxTask & { loadOnly?: true }): Promise<SandboxReply> {
  try {
    const run = ((await import(builtModuleUrl(task.module).href)) as Exports)[task.name];
    if (run === undefined) return { failure: `${task.module} exports no ${task.name}` };
    return task.loadOnly ? { started: true } : { result: await run(task.input) };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

parentPort?.on('message', (task: SandboxTask) => {
  void answer(task).then((reply) => parentPort?.postMessage(reply));
});
