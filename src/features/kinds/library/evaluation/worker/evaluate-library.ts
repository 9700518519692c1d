import { readData } from '../../../../../core/evaluation/data/data-set.js';
import type { Evaluated } from '../../../../../core/evaluation/engine-request.js';
import { EvaluationError } from '../../../../../core/evaluation/evaluation-error.js';
import { isUnfiltered } from '../../../../../core/evaluation/logic/evaluation.js';
import { resultTypeOf } from '../../../../../core/evaluation/program/elm.js';
import { engineFunction } from '../../../../../core/evaluation/program/engine-function.js';
import type {
  LinkedProgram,
  Target,
} from '../../../../../core/evaluation/program/linked-program.js';
import {
  isFunction,
  targetsOf,
  unquoted,
} from '../../../../../core/evaluation/program/named-targets.js';
import {
  periodOf,
  readTestCase,
  startEvaluation,
} from '../../../../../core/evaluation/results/case-inputs.js';
import { answerOf, orError } from '../../../../../core/evaluation/results/case-report.js';
import { ParameterWriter } from '../../../../../core/evaluation/results/parameter-writer.js';
import type { JsonObject, Resource } from '../../../../../fhir/json.js';

export interface EvaluateLibraryJob {
  /** A `TestCaseContent` as JSON. Its data may have any number of patients. */
  testCase: Uint8Array;
  /** By default, every public definition of the root. */
  expressions?: string[] | undefined;
  includePrivate?: boolean | undefined;
  /** The id of a Patient in the data. */
  subject?: string | undefined;
}

/** Each with its name in the answer. */
function targetsAsked(program: LinkedProgram, job: EvaluateLibraryJob): [string, Target][] {
  const asked = [...new Set(job.expressions)];
  if (asked.length === 0)
    return program.rootDefinitions
      .filter(
        ({ definition }) => job.includePrivate === true || definition.accessLevel !== 'Private',
      )
      .map((target) => [target.definition.name, target]);
  return asked.map((name) => {
    const target = targetsOf(program, name).find((it) => !isFunction(it));
    if (target === undefined)
      throw new EvaluationError(`${program.root.name} has no definition "${unquoted(name)}".`);
    return [target.library === program.root ? target.definition.name : name, target];
  });
}

async function evaluate(
  program: LinkedProgram,
  job: EvaluateLibraryJob,
): Promise<Evaluated<Resource>> {
  program.checkModels();
  const testCase = readTestCase(job.testCase);
  const data = readData(testCase.data, job.subject);
  const evaluation = startEvaluation(program, testCase, data, periodOf(testCase));

  const writer = new ParameterWriter();
  const entries: JsonObject[][] = [];
  for (const [name, target] of targetsAsked(program, job)) {
    const { definition } = target;
    const context = isUnfiltered(definition) ? evaluation.unfiltered : evaluation.soleContext();
    const value = await context.definition(target);
    entries.push(writer.entries(name, value, resultTypeOf(definition)));
  }
  const parameter = entries.flat();
  return answerOf(
    { resourceType: 'Parameters', ...(parameter.length > 0 && { parameter }) },
    evaluation,
  );
}

export const evaluateLibrary = engineFunction((program, job: EvaluateLibraryJob) =>
  orError(evaluate(program, job)),
);
