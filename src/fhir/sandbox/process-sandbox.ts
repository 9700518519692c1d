import { fork, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { FairQueue } from '../work/fair-queue.js';
import type { Requester } from '../work/request-scope.js';
import {
  AS_SANDBOX,
  PROCESS_URL,
  type ProcessReply,
  type ProcessRequest,
} from './sandbox-process.js';
import type { SandboxTask, TaskFunction } from './sandbox-task.js';
import { builtUrlOf, IDLE_MS, resultOf } from './sandbox.js';
import {
  sharedRunner,
  type JobRunner,
  type SandboxJob,
  type SandboxOutcome,
} from './shared-sandboxes.js';

/** How V8 ends a process whose heap or array has outgrown its limit. */
const OUT_OF_MEMORY = ['SIGABRT', 'SIGTRAP', 'SIGILL'];

/**
 * A `Sandbox` in a process of its own, for tasks that can ask for much memory at once: V8 then ends
 * the whole process, and not only the thread. It starts on demand and ends when idle.
 */
export class ProcessSandbox {
  private child: ChildProcess | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private settle: ((reply: ProcessReply) => void) | undefined;
  private readonly queue = new FairQueue();
  private readonly runJob: JobRunner;

  /** With a `sharedName`, all threads of the server use the same one. */
  constructor(
    private readonly memoryLimitMb: number,
    private readonly idleMs = IDLE_MS,
    sharedName?: string,
  ) {
    this.runJob = sharedRunner(sharedName, (job) =>
      this.queue.run(job.requester, () => this.runNow(job)),
    );
  }

  async run<Run extends TaskFunction>(
    { declaredIn, name }: SandboxTask<Run>,
    input: Parameters<Run>[0],
    maxMs: number,
    requester?: Requester,
  ): Promise<Awaited<ReturnType<Run>>> {
    const job = {
      task: { declaredIn, name },
      // As bytes, so that the main thread only copies what it passes on for a worker.
      input: serialize(input),
      totalMs: maxMs,
      remainingMs: maxMs,
      requester,
    };
    return deserialize(resultOf(await this.runJob(job)) as Uint8Array) as Awaited<ReturnType<Run>>;
  }

  stop(): void {
    this.end(this.child, { failure: 'it was ended' });
  }

  private async runNow({ task, input, totalMs }: SandboxJob): Promise<SandboxOutcome> {
    const began = performance.now();
    clearTimeout(this.idleTimer);
    const child = (this.child ??= this.start());
    child.ref();
    const reply = await new Promise<ProcessReply>((settle) => {
      this.settle = settle;
      child.send({ task, input, maxMs: totalMs } satisfies ProcessRequest);
    });
    child.unref();
    this.idleTimer = setTimeout(() => this.stop(), this.idleMs).unref();
    return { ...reply, spentMs: performance.now() - began };
  }

  private start(): ChildProcess {
    const child = fork(
      fileURLToPath(builtUrlOf(PROCESS_URL)),
      [AS_SANDBOX, String(this.memoryLimitMb)],
      {
        env: { TZ: 'UTC', MALLOC_ARENA_MAX: '1' },
        // Left to itself, V8 lets each process hold twice the memory that it needs.
        execArgv: ['--heap-growing-percent=20', '--max-semi-space-size=4'],
        serialization: 'advanced',
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      },
    );
    child.channel?.unref();
    return child
      .on('message', (reply: ProcessReply) => child === this.child && this.settle?.(reply))
      .on('error', ({ message }) => this.end(child, { failure: message }))
      .on('exit', (code, signal) => {
        const limit = OUT_OF_MEMORY.includes(signal ?? '') ? 'memory' : undefined;
        this.end(child, { failure: `its process ended with ${signal ?? String(code)}`, limit });
      });
  }

  private end(child: ChildProcess | undefined, reply: ProcessReply): void {
    if (child === undefined || child !== this.child) return;
    this.child = undefined;
    child.kill('SIGKILL');
    this.settle?.(reply);
  }
}
