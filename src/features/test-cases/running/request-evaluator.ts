import { Injectable } from '@nestjs/common';
import { EnginePool, EvaluationStopped } from '../../../core/evaluation/engine-pool.js';
import type { EngineFunction, Evaluated } from '../../../core/evaluation/engine-request.js';
import { EvaluationError } from '../../../core/evaluation/evaluation-error.js';
import type { ProgramSource } from '../../../core/evaluation/program.js';
import { Database } from '../../../core/storage/database.js';
import { NotSupported, Refusal } from '../../../fhir/errors.js';
import type { Resource } from '../../../fhir/json.js';
import { SandboxTask } from '../../../fhir/sandbox/sandbox-task.js';

const refusal = (message: string, code = 'processing'): Refusal =>
  new Refusal('invalid', { code, rule: 'cql-evaluation', message });

/** Runs the CQL of one request, and stores nothing. */
@Injectable()
export class RequestEvaluator {
  constructor(
    private readonly database: Database,
    private readonly engine: EnginePool,
  ) {}

  /** What keeps the CQL from giving a result refuses the request, with the cause. */
  async run<Job>(
    task: SandboxTask<EngineFunction<Job, Evaluated<Resource>>>,
    programOf: () => Promise<ProgramSource>,
    job: Job,
  ): Promise<{ output: Resource; warnings: string[] }> {
    if (this.database.openTransaction)
      throw new NotSupported(
        'CQL is not evaluated inside a transaction that writes. Send this request by itself, or in a batch.',
      );
    try {
      const answer = await this.engine.run(task, await programOf(), job);
      if ('error' in answer) throw new EvaluationError(answer.error);
      return { output: answer.output, warnings: answer.warnings ?? [] };
    } catch (error) {
      if (error instanceof EvaluationError) throw refusal(error.message);
      if (!(error instanceof EvaluationStopped)) throw error;
      throw error.isShutdown
        ? new Refusal('unavailable', { code: 'transient', message: error.message })
        : refusal(error.message, 'too-costly');
    }
  }
}
