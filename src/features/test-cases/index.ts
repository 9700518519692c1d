import type { Feature } from '../feature.js';
import {
  TestCaseEntity,
  TestContentEntity,
  TestLockEntity,
  TestLogicEntity,
  TestResultEntity,
} from './storage/test.entities.js';
import { TestCasesModule } from './test-cases.module.js';

export { ArtifactCases } from './artifact-cases.js';
export { CaseChanges } from './changes/case-changes.js';
export { misreadingsOf } from './forms/case-edit.js';
export { caseFromResources, holdsMeasureReport } from './forms/case-from-resources.js';
export type { CaseResource, TestedType } from './forms/case-resources.js';
export { PushedCases, type GuideCase } from './pushed-cases.js';
export {
  coveredLibraries,
  sumOfCoverages,
  type Coverage,
  type CoveredLibrary,
} from './running/coverage.js';
export { TestedKinds, type Logic, type TestedKind, type TestedLibrary } from './running/logic.js';
export {
  outcomeCountsOf,
  suitesOf,
  type CaseRun,
  type RunOptions,
  type RunProgress,
  type Suite,
  type SuiteRun,
} from './running/suite.js';
export {
  DATA_PARAMETERS,
  EvaluationInputs,
  type DataInput,
  type EvaluationInput,
} from './running/evaluation-inputs.js';
export { RequestEvaluator } from './running/request-evaluator.js';
export { TestRunner } from './running/test-runner.js';
export { describeFailure, nameOfMeasurement } from './running/verdict-text.js';
export { CaseRepository } from './storage/case.repository.js';
export { ResultRepository } from './storage/result.repository.js';
export type { CaseRow } from './storage/test.entities.js';
export {
  casesAmong,
  demandTested,
  digestOfCase,
  isPresent,
  isTested,
  parseCase,
  type TestedArtifact,
} from './test-case.js';
export { TestCases, type TestCase } from './test-cases.js';
export { TestCasesModule };

export const testCases: Feature = {
  services: TestCasesModule,
  loadApi: async () => (await import('./test-cases-api.module.js')).TestCasesApiModule,
  entities: [TestCaseEntity, TestContentEntity, TestLockEntity, TestLogicEntity, TestResultEntity],
};
