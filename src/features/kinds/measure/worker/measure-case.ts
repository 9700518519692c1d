import type { Difference } from '../../../../contract/test-results.js';
import type { CaseResult, ReachableClauses } from '../../../../core/evaluation/case-result.js';
import { readCaseData } from '../../../../core/evaluation/data/data-set.js';
import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import type { Context } from '../../../../core/evaluation/logic/evaluation.js';
import { ClauseIndex } from '../../../../core/evaluation/program/clauses.js';
import { engineFunction } from '../../../../core/evaluation/program/engine-function.js';
import type { LinkedProgram } from '../../../../core/evaluation/program/linked-program.js';
import { targetsOf } from '../../../../core/evaluation/program/named-targets.js';
import { parseBytes, readTestCase } from '../../../../core/evaluation/results/case-inputs.js';
import {
  caseResultOf,
  definitionsBehind,
  definitionValues,
  orErrored,
} from '../../../../core/evaluation/results/case-report.js';
import type { Resource } from '../../../../fhir/json.js';
import { Expectation, type Mismatch } from '../scoring/expectation.js';
import { groupsOf } from '../scoring/groups.js';
import { measurementsOf } from '../scoring/measurements.js';
import { reportOf } from '../scoring/report.js';
import { criteriaOf } from './criteria.js';
import { scoreGroups, startMeasure } from './measure-run.js';

export interface MeasureJob {
  /** The Measure as JSON. */
  measure: Uint8Array;
}

export interface MeasureCaseJob extends MeasureJob {
  /** A `TestCaseContent` as JSON. */
  testCase: Uint8Array;
}

/** The group's other criteria come last, since an exclusion may be why a numerator is empty. */
function explained(program: LinkedProgram, context: Context, mismatch: Mismatch): Difference {
  const { expressions, ...difference } = mismatch;
  const [deciding, ...others] = expressions.flatMap((it) => targetsOf(program, it));
  const values = [
    ...(deciding ? definitionsBehind(context, deciding) : []),
    ...definitionValues(context, others),
  ];
  const unique = new Map(values.map((it) => [`${it.library} ${it.name}`, it]));
  return { ...difference, definitions: [...unique.values()] };
}

async function run(program: LinkedProgram, job: MeasureCaseJob): Promise<CaseResult> {
  program.checkModels();
  const [testCase, measure] = [readTestCase(job.testCase), parseBytes(job.measure) as Resource];
  const { expected: report } = testCase;
  if (report !== undefined && report.resourceType !== 'MeasureReport') {
    throw new EvaluationError(
      `A Measure's case expects a MeasureReport, and this one has a ${report.resourceType}.`,
    );
  }
  const started = await startMeasure(program, measure, testCase, readCaseData(testCase.data));
  const { evaluation, criteria, period } = started;
  return caseResultOf(evaluation, criteria, async (context) => {
    const groups = await scoreGroups(started, [context]);
    const { expected, mismatches } = new Expectation(report, groups);
    const subject = context.records.patientReference;
    return {
      actual: groups.flatMap(measurementsOf),
      expected,
      differences: mismatches.map((it) => explained(program, context, it)),
      output: reportOf({ type: 'individual', measure, period, subject }, groups),
    };
  });
}

export const runMeasureCase = engineFunction((program, job: MeasureCaseJob) =>
  orErrored(run(program, job)),
);

export const measureClauses = engineFunction((program, job: MeasureJob): ReachableClauses[] => {
  try {
    const groups = groupsOf(parseBytes(job.measure) as Resource);
    return ClauseIndex.of(program, criteriaOf(program, groups)).list();
  } catch (error) {
    // No case of a Measure that cannot be scored reaches anything, and each of them says why.
    if (error instanceof EvaluationError) return [];
    throw error;
  }
});
