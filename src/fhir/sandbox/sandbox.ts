import { relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import { installedPath } from '../../installation.js';
import { messageOf } from '../errors.js';
import type { SandboxTask, TaskFunction } from './sandbox-task.js';
import { answer, WORKER_URL, type SandboxReply, type SandboxRequest } from './sandbox-worker.js';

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

/** A worker thread that starts on demand and ends when idle. Its tasks run one at a time. */
export class Sandbox {
  private pool: Pool | undefined;
  // Piscina's own queue would stall when a task ends the only thread, and its wait would be timed.
  private queue: Promise<unknown> = Promise.resolve();
  private current: AbortController | undefined;

  constructor(private readonly memoryLimitMb = MEMORY_LIMIT_MB) {}

  run<Run extends TaskFunction>(
    task: SandboxTask<Run>,
    input: Parameters<Run>[0],
    budget: TimeBudget,
  ): Promise<Awaited<ReturnType<Run>>> {
    const result = this.queue.then(() => this.runNow(task, input, budget));
    this.queue = result.catch(() => undefined);
    return result as Promise<Awaited<ReturnType<Run>>>;
  }

  stop(): void {
    void this.pool?.destroy();
    this.pool = undefined;
  }

  private async runNow(
    { declaredIn, name }: SandboxTask<TaskFunction>,
    input: unknown,
    budget: TimeBudget,
  ): Promise<unknown> {
    const outOfTime = () => new SandboxFailure(`it ran for more than ${budget.totalMs} ms`, 'time');
    if (budget.remainingMs <= 0) throw outOfTime();
    const pool = (this.pool ??= await this.createPool());
    const current = (this.current = new AbortController());
    const { signal } = current;
    const send = async (call?: SandboxRequest['call']) => {
      const reply = await pool
        .run({ declaredIn: builtUrlOf(declaredIn), name, call }, { signal })
        .catch((error: unknown) => Promise.reject(asFailure(signal.reason ?? error)));
      if ('failure' in reply) throw new SandboxFailure(reply.failure);
      return reply.result;
    };
    // Starting the thread and loading the module do not count against the budget.
    await send();
    const began = performance.now();
    const timer = setTimeout(() => current.abort(outOfTime()), Math.ceil(budget.remainingMs));
    try {
      return await send({ input });
    } finally {
      clearTimeout(timer);
      budget.remainingMs -= performance.now() - began;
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

/** Runs a task off the main thread, one at a time, and ends it when the budget is spent. */
export const runSandboxed = forExpressions.run.bind(forExpressions);
