import type { DataSet } from '../../../../core/evaluation/data/data-set.js';
import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import type { Context, Evaluation } from '../../../../core/evaluation/logic/evaluation.js';
import type { LinkedProgram, Target } from '../../../../core/evaluation/program/linked-program.js';
import {
  asPeriod,
  periodOf,
  startEvaluation,
  type Period,
} from '../../../../core/evaluation/results/case-inputs.js';
import { ParameterWriter } from '../../../../core/evaluation/results/parameter-writer.js';
import { PERIOD_PARAMETER, type TestCaseContent } from '../../../../core/evaluation/test-case.js';
import { ANY } from '../../../../core/evaluation/values/types.js';
import type { Resource } from '../../../../fhir/json.js';
import { groupsOf, type Group } from '../scoring/groups.js';
import type { ScoredGroup } from '../scoring/tally.js';
import { criteriaOf } from './criteria.js';
import { GroupScorer } from './group-scorer.js';

export interface MeasureRun {
  groups: Group[];
  criteria: Target[];
  period: Period;
  evaluation: Evaluation;
}

/** Undefined if no library has the parameter. */
async function defaultPeriod(evaluation: Evaluation): Promise<Period | undefined> {
  const declared = evaluation.program.libraries.toReversed().flatMap((library) => {
    const definition = library.elm.parameters.get(PERIOD_PARAMETER);
    return definition ? { library, definition } : [];
  });
  for (const target of declared) {
    const value = await evaluation.unfiltered.parameter(target);
    const period = asPeriod(new ParameterWriter().members(value, ANY).valuePeriod);
    if (period !== undefined) return period;
  }
  if (declared.length === 0) return undefined;
  throw new EvaluationError(
    `There is no measurement period: none is given, the Measure has no effectivePeriod with both ends, and "${PERIOD_PARAMETER}" has no default.`,
  );
}

export async function startMeasure(
  program: LinkedProgram,
  measure: Resource,
  testCase: TestCaseContent,
  data: DataSet,
): Promise<MeasureRun> {
  const groups = groupsOf(measure);
  const criteria = criteriaOf(program, groups);
  const given =
    periodOf(testCase) ??
    asPeriod(measure.effectivePeriod) ??
    (await defaultPeriod(startEvaluation(program, testCase, data, undefined)));
  const evaluation = startEvaluation(program, testCase, data, given);
  // A report must have a period, even if the logic has no use for one.
  const now = evaluation.inputs.now.toString();
  return { groups, criteria, period: given ?? { start: now, end: now }, evaluation };
}

export async function scoreGroups(run: MeasureRun, patients: Context[]): Promise<ScoredGroup[]> {
  const scored: ScoredGroup[] = [];
  for (const group of run.groups) {
    scored.push(await new GroupScorer(run.evaluation.program, group).score(patients));
  }
  return scored;
}
