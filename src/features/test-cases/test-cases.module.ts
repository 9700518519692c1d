import { Module } from '@nestjs/common';
import { CoreModule } from '../../core/core.module.js';
import { ArtifactCases } from './artifact-cases.js';
import { CaseWriter } from './case-writer.js';
import { CaseChanges } from './changes/case-changes.js';
import { PushedCases } from './pushed-cases.js';
import { CaseExecutor } from './running/case-executor.js';
import { EvaluationInputs } from './running/evaluation-inputs.js';
import { RequestEvaluator } from './running/request-evaluator.js';
import { TestedKinds } from './running/logic.js';
import { TestRunner } from './running/test-runner.js';
import { CaseRepository } from './storage/case.repository.js';
import { ResultRepository } from './storage/result.repository.js';
import { TestCases } from './test-cases.js';

const exported = [
  ArtifactCases,
  CaseChanges,
  CaseRepository,
  EvaluationInputs,
  RequestEvaluator,
  PushedCases,
  ResultRepository,
  TestCases,
  TestedKinds,
  TestRunner,
];

@Module({
  imports: [CoreModule],
  providers: [...exported, CaseExecutor, CaseWriter],
  exports: exported,
})
export class TestCasesModule {}
