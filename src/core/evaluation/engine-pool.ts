import { Injectable } from '@nestjs/common';
import { ProcessSandbox } from '../../fhir/sandbox/process-sandbox.js';
import type { SandboxTask } from '../../fhir/sandbox/sandbox-task.js';
import { SandboxFailure } from '../../fhir/sandbox/sandbox.js';
import { QueueLimit } from '../../fhir/work/queue-limit.js';
import { RequestScope, type Requester } from '../../fhir/work/request-scope.js';
import { Settings } from '../../settings.js';
import type { EngineFunction, EngineRequest } from './engine-request.js';
import { JobQueue } from './job-queue.js';
import type { ProgramSource } from './program.js';

export { erroredResult } from './errored-result.js';

/** Stored results go by it. Raise it whenever a change to the engine or to scoring could change one. */
export const ENGINE_VERSION = '2';

/** A job was ended from outside. Another try may succeed, so this is no result to store for good. */
export class EvaluationStopped extends Error {
  constructor(
    message: string,
    /** The server is shutting down, so the job itself may be sound. */
    readonly isShutdown = false,
  ) {
    super(message);
  }
}

/** Single requests need only the first worker, so the others give their memory back soon. */
const EXTRA_WORKER_IDLE_MS = 2000;

const SHUTTING_DOWN = 'The CQL was stopped, because the server is shutting down.';

/** Runs CQL in workers, each of which is limited in time and memory. */
@Injectable()
export class EnginePool {
  private readonly sandboxes: ProcessSandbox[];
  private readonly busy = new Set<ProcessSandbox>();
  private readonly queue = new JobQueue<(sandbox: ProcessSandbox) => Promise<void>>();
  private readonly limit = new QueueLimit('the CQL engine');
  private isStopped = false;

  constructor(private readonly settings: Settings) {
    const { cqlWorkers, maxCqlMb } = settings;
    this.sandboxes = Array.from(
      { length: cqlWorkers },
      (_, at) =>
        new ProcessSandbox(maxCqlMb, at === 0 ? undefined : EXTRA_WORKER_IDLE_MS, `engine ${at}`),
    );
  }

  async run<Job, Result>(
    task: SandboxTask<EngineFunction<Job, Result>>,
    source: ProgramSource,
    job: Job,
  ): Promise<Result> {
    const scope = RequestScope.current;
    const leave = this.limit.admit(scope);
    return new Promise<Result>((resolve, reject) => {
      this.queue.add(`${task.name} ${source.digest}`, (sandbox) =>
        this.runIn(sandbox, task, source, job, scope?.requester).then(resolve, reject),
      );
      const sandbox = this.sandboxes.find((each) => !this.busy.has(each));
      if (sandbox !== undefined) void this.work(sandbox);
    }).finally(leave);
  }

  onApplicationShutdown(): void {
    this.isStopped = true;
    for (const sandbox of this.sandboxes) sandbox.stop();
  }

  private async work(sandbox: ProcessSandbox): Promise<void> {
    this.busy.add(sandbox);
    for (let job; (job = this.queue.take(sandbox));) await job(sandbox);
    this.busy.delete(sandbox);
  }

  private async runIn<Job, Result>(
    sandbox: ProcessSandbox,
    task: SandboxTask<EngineFunction<Job, Result>>,
    source: ProgramSource,
    job: Job,
    requester: Requester | undefined,
  ): Promise<Result> {
    const { digest } = source;
    const attempt = async (request: EngineRequest<Job>) => {
      if (this.isStopped) throw new EvaluationStopped(SHUTTING_DOWN, true);
      try {
        return await sandbox.run(task, request, this.settings.maxCqlMs, requester);
      } catch (error) {
        if (!(error instanceof SandboxFailure)) throw error;
        throw new EvaluationStopped(this.explain(error), this.isStopped);
      }
    };
    const reply =
      (await attempt({ digest, job })) ??
      (await attempt({ digest, job, program: await source.load() }));
    if (reply === null) throw new Error('The engine asked for a program that it was given');
    return reply.result;
  }

  private explain({ message, limit }: SandboxFailure): string {
    if (this.isStopped) return SHUTTING_DOWN;
    const { maxCqlMs, maxCqlMb } = this.settings;
    const causes = {
      time: `it ran for more than ${maxCqlMs} ms (--max-cql-ms)`,
      memory: `it needed more than ${maxCqlMb} MB of memory (--max-cql-mb)`,
    };
    return `The CQL was stopped: ${limit === undefined ? message : causes[limit]}.`;
  }
}
