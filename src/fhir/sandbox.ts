import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { installedPath } from '../installation.js';
import { messageOf } from './errors.js';

const MEMORY_LIMIT_MB = 512;
const IDLE_MS = 30_000;

/** A function that a module of this package exports. Its input and result are cloned. */
export interface SandboxTask {
  /** The module's path under `src`, such as `versioning/expression-task`. */
  module: string;
  name: string;
  input: unknown;
}

export type SandboxReply = { started: true } | { result: unknown } | { failure: string };

/** The task threw, or ran out of time or memory. */
export class SandboxFailure extends Error {}

/** The time that one request may spend on FHIRPath that a user supplied. */
export class TimeBudget {
  remainingMs: number;

  constructor(readonly totalMs: number) {
    this.remainingMs = totalMs;
  }
}

export const builtModuleUrl = (module: string): URL =>
  pathToFileURL(installedPath('dist', 'src', `${module}.js`));

async function nextReply(from: Worker, signal?: AbortSignal): Promise<SandboxReply> {
  const [reply] = (await once(from, 'message', { signal })) as [SandboxReply];
  return reply;
}

/** A worker thread that starts on demand and ends when idle. Its tasks run one at a time. */
export class Sandbox {
  private worker: Worker | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly memoryLimitMb = MEMORY_LIMIT_MB) {}

  run<Result>(task: SandboxTask, budget: TimeBudget): Promise<Result> {
    const result = this.queue.then(() => this.runNow(task, budget));
    this.queue = result.catch(() => undefined);
    return result as Promise<Result>;
  }

  stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private async runNow(task: SandboxTask, budget: TimeBudget): Promise<unknown> {
    const outOfTime = () => new SandboxFailure(`it ran for more than ${budget.totalMs} ms`);
    if (budget.remainingMs <= 0) throw outOfTime();
    clearTimeout(this.idleTimer);
    const current = (this.worker ??= new Worker(builtModuleUrl('fhir/sandbox-worker'), {
      resourceLimits: { maxOldGenerationSizeMb: this.memoryLimitMb },
      env: {},
    }));
    current.ref();
    let reply: SandboxReply;
    let signal: AbortSignal | undefined;
    try {
      // Loading the module comes first, so that it does not count against the budget.
      current.postMessage({ ...task, input: undefined, loadOnly: true });
      reply = await nextReply(current);
      if ('started' in reply) {
        const began = performance.now();
        signal = AbortSignal.timeout(Math.ceil(budget.remainingMs));
        current.postMessage(task);
        reply = await nextReply(current, signal).finally(() => {
          budget.remainingMs -= performance.now() - began;
        });
      }
    } catch (error) {
      this.stop();
      throw signal?.aborted ? outOfTime() : new SandboxFailure(messageOf(error));
    }
    current.unref();
    this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
    if ('result' in reply) return reply.result;
    throw new SandboxFailure('failure' in reply ? reply.failure : 'it gave no result');
  }
}

const forExpressions = new Sandbox();

/** Runs a task off the main thread, one at a time, and ends it when the budget is spent. */
export const runSandboxed = <Result>(task: SandboxTask, budget: TimeBudget): Promise<Result> =>
  forExpressions.run(task, budget);
