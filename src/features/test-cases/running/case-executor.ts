import { Injectable } from '@nestjs/common';
import type { CaseResult } from '../../../core/evaluation/case-result.js';
import { EvaluationStopped } from '../../../core/evaluation/engine-pool.js';
import { erroredResult } from '../../../core/evaluation/errored-result.js';
import { EvaluationError } from '../../../core/evaluation/evaluation-error.js';
import { Database } from '../../../core/storage/database.js';
import { chunksOf } from '../../../core/storage/session.js';
import { Refusal } from '../../../fhir/errors.js';
import { Settings } from '../../../settings.js';
import { CaseRepository } from '../storage/case.repository.js';
import { ResultRepository, type KeptVerdict } from '../storage/result.repository.js';
import type { ResultKey } from '../storage/test.entities.js';
import type { Logic, TestedLibrary } from './logic.js';

/** A batch is read, run and stored as one, which bounds the memory that a long run takes. */
const CASES_IN_A_BATCH = 100;

type Result = ResultKey & CaseResult;

/** Runs cases in the engine's workers, and stores their results. Never call it inside a transaction. */
@Injectable()
export class CaseExecutor {
  /** The settings under which a result that was stopped at a limit holds. */
  readonly limits: string;

  constructor(
    private readonly database: Database,
    private readonly cases: CaseRepository,
    private readonly results: ResultRepository,
    { maxCqlMs, maxCqlMb, maxCompileMs, maxCompileMb }: Settings,
  ) {
    this.limits = [maxCqlMs, maxCqlMb, maxCompileMs, maxCompileMb].join();
  }

  async execute(
    logic: Logic,
    logicDigest: string,
    caseDigests: readonly string[],
    onCaseDone: () => void,
  ): Promise<KeptVerdict[]> {
    let run = (body: Buffer) => logic.run(body);
    let libraries: TestedLibrary[] | undefined;
    try {
      libraries = await logic.libraries();
    } catch (error) {
      // What keeps the logic from loading is every case's error, and need not be waited for again.
      run = () => Promise.reject(error as Error);
    }
    const verdicts: KeptVerdict[] = [];
    for (const batch of chunksOf(caseDigests, CASES_IN_A_BATCH)) {
      const bodies = await this.cases.bodiesOf(batch.map((digest) => ({ digest })));
      const results = await Promise.all(
        batch.map(async (caseDigest, index): Promise<Result> => {
          const result = await run(bodies[index] as Buffer).catch((error: unknown) =>
            this.errored(error),
          );
          onCaseDone();
          return { logicDigest, caseDigest, limits: '', ...result };
        }),
      );
      await this.database.write(async () => {
        if (libraries && verdicts.length === 0)
          await this.results.addLibraries(logicDigest, libraries);
        await this.results.add(results);
      });
      verdicts.push(...results.map(({ details, ...verdict }) => verdict));
    }
    return verdicts;
  }

  private errored(error: unknown): CaseResult & { limits?: string } {
    if (error instanceof EvaluationError) return erroredResult(error.message);
    if (!(error instanceof EvaluationStopped)) throw error;
    if (error.isShutdown)
      throw new Refusal('unavailable', { code: 'transient', message: error.message });
    return {
      ...erroredResult(`${error.message} To run it again, use canonry test --retry.`),
      limits: this.limits,
    };
  }
}
