import { Injectable } from '@nestjs/common';
import type { Caller } from '../../../../core/access/permissions.js';
import { Bindings } from '../../../../core/binding/bindings.js';
import { Dependencies } from '../../../../core/binding/dependencies.js';
import type { Origin } from '../../../../core/binding/referrers.js';
import { jsonBytes } from '../../../../fhir/json.js';
import { RequestEvaluator, type EvaluationInput } from '../../../test-cases/index.js';
import { Programs } from './programs.js';
import { evaluateLibraryTask } from './sandbox-tasks.js';
import type { EvaluateLibraryJob } from './worker/evaluate-library.js';

/** Evaluates the definitions of a Library, stored or not, for one request. */
@Injectable()
export class LibraryEvaluator {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly programs: Programs,
    private readonly evaluator: RequestEvaluator,
  ) {}

  evaluate(
    caller: Caller,
    library: Origin,
    { content, subject, origin }: EvaluationInput,
    selection: Pick<EvaluateLibraryJob, 'expressions' | 'includePrivate'>,
  ): ReturnType<RequestEvaluator['run']> {
    // Only a stored case must give the same result next year.
    const now = origin === 'case' ? undefined : new Date().toISOString();
    const testCase = jsonBytes({ ...content, evaluatedAt: content.evaluatedAt ?? now });
    const programOf = async () => {
      const { dependencies } = await this.dependencies.closure(caller, library);
      return this.programs.of([library], new Bindings(dependencies));
    };
    return this.evaluator.run(evaluateLibraryTask, programOf, { testCase, subject, ...selection });
  }
}
