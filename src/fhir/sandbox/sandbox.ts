import { relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import { installedPath } from '../../installation.js';
import { messageOf } from '../errors.js';
import { outsideWrites } from '../slow-work.js';
import { FairQueue } from '../work/fair-queue.js';
import { QueueLimit } from '../work/queue-limit.js';
import { RequestScope } from '../work/request-scope.js';
import type { SandboxTask, TaskFunction } from './sandbox-task.js';
import { answer, WORKER_URL, type SandboxReply, type SandboxRequest } from './sandbox-worker.js';
import {
  sharedRunner,
  type JobRunner,
  type SandboxJob,
  type SandboxOutcome,
} from './shared-sandboxes.js';

const MEMORY_LIMIT_MB = 512;
export const IDLE_MS = 30_000;

type Pool = Piscina<SandboxRequest, SandboxReply>;

/** The task threw, or ran out of time or memory. */
export class SandboxFailure extends Error {
  constructor(
    message: string,
    /** The limit that it ran into, if that was the cause. */
    readonly limit?: 'time' | 'memory',
  ) {
    super(message);
  }
}

function asFailure(cause: unknown): SandboxFailure {
  if (cause instanceof SandboxFailure) return cause;
  const { code } = Object(cause) as NodeJS.ErrnoException;
  const limit = code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'memory' : undefined;
  return new SandboxFailure(messageOf(cause), limit);
}

export function resultOf(outcome: SandboxOutcome): unknown {
  if ('failure' in outcome) throw new SandboxFailure(outcome.failure, outcome.limit);
  return outcome.result;
}

/** The time that one request may spend on FHIRPath that a user supplied. */
export class TimeBudget {
  remainingMs: number;

  constructor(readonly totalMs: number) {
    this.remainingMs = totalMs;
  }
}

/** Under Jest the main thread runs the sources, which a worker cannot load. */
export function builtUrlOf(url: string): string {
  if (!url.endsWith('.ts')) return url;
  const source = relative(installedPath(), fileURLToPath(url));
  return pathToFileURL(installedPath('dist', source.replace(/\.ts$/, '.js'))).href;
}

/** A worker thread that starts on demand and ends when idle. Its tasks run one at a time, and callers take turns. */
export class Sandbox {
  private pool: Pool | undefined;
  // Piscina's own queue would stall when a task ends the only thread, and its wait would be timed.
  private readonly queue = new FairQueue();
  private readonly limit: QueueLimit;
  private readonly runJob: JobRunner;
  /** The tasks of one budget run in a row, since each may take only what the one before it left. */
  private readonly lastTasks = new WeakMap<TimeBudget, Promise<unknown>>();
  private current: AbortController | undefined;

  /** With a `sharedName`, all threads of the server use the same one. */
  constructor(
    private readonly memoryLimitMb = MEMORY_LIMIT_MB,
    sharedName?: string,
  ) {
    this.limit = new QueueLimit(sharedName ?? 'a sandbox');
    this.runJob = sharedRunner(sharedName, (job) =>
      this.queue.run(job.requester, () => this.runNow(job)),
    );
  }

  async run<Run extends TaskFunction>(
    { declaredIn, name }: SandboxTask<Run>,
    input: Parameters<Run>[0],
    budget: TimeBudget,
  ): Promise<Awaited<ReturnType<Run>>> {
    const job = () => this.runInTurn({ declaredIn, name }, input, budget);
    return (await outsideWrites([declaredIn, name, input], job)) as Awaited<ReturnType<Run>>;
  }

  stop(): void {
    void this.pool?.destroy();
    this.pool = undefined;
  }

  private async runInTurn(
    task: SandboxJob['task'],
    input: unknown,
    budget: TimeBudget,
  ): Promise<unknown> {
    const scope = RequestScope.current;
    const leave = this.limit.admit(scope);
    const start = async () => {
      const { totalMs, remainingMs } = budget;
      const outcome = await this.runJob({
        task,
        input,
        totalMs,
        remainingMs,
        requester: scope?.requester,
      });
      budget.remainingMs -= outcome.spentMs;
      return outcome;
    };
    const running = this.lastTasks.get(budget)?.then(start, start) ?? start();
    this.lastTasks.set(budget, running);
    return resultOf(await running.finally(leave));
  }

  private async runNow({ task, input, totalMs, remainingMs }: SandboxJob): Promise<SandboxOutcome> {
    const outOfTime = `it ran for more than ${totalMs} ms`;
    if (remainingMs <= 0) return { failure: outOfTime, limit: 'time', spentMs: 0 };
    const pool = (this.pool ??= await this.createPool());
    const current = (this.current = new AbortController());
    const { signal } = current;
    let [began, timer]: [number?, NodeJS.Timeout?] = [];
    const spent = () => ({ spentMs: began === undefined ? 0 : performance.now() - began });
    try {
      const request = { declaredIn: builtUrlOf(task.declaredIn), name: task.name };
      // Starting the thread and loading the module do not count against the budget.
      const loaded = await pool.run(request, { signal });
      if ('failure' in loaded) return { ...loaded, ...spent() };
      began = performance.now();
      timer = setTimeout(
        () => current.abort(new SandboxFailure(outOfTime, 'time')),
        Math.ceil(remainingMs),
      );
      return { ...(await pool.run({ ...request, call: { input } }, { signal })), ...spent() };
    } catch (error) {
      const { message, limit } = asFailure(signal.reason ?? error);
      return { failure: message, limit, ...spent() };
    } finally {
      clearTimeout(timer);
    }
  }

  private async createPool(): Promise<Pool> {
    // The default export, since its CommonJS entry, which Jest loads, has no other.
    const Pool = (await import('piscina')).default as unknown as typeof Piscina;
    const pool: Pool = new Pool({
      filename: builtUrlOf(WORKER_URL),
      name: answer.name,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: IDLE_MS,
      resourceLimits: { maxOldGenerationSizeMb: this.memoryLimitMb },
      env: {},
      // Otherwise an idle thread blocks, and so never collects its garbage.
      atomics: 'disabled',
      recordTiming: false,
    });
    // A thread that fails as it starts would leave its task waiting.
    return pool.on('error', (error) => this.current?.abort(error));
  }
}

const forExpressions = new Sandbox();

/** Runs a task off this thread, one at a time, and ends it when the budget is spent. */
export const runSandboxed = forExpressions.run.bind(forExpressions);
