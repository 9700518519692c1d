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
  periodOf,
  readTestCase,
  startEvaluation,
} from '../../../../../core/evaluation/results/case-inputs.js';
import { answerOf, orError } from '../../../../../core/evaluation/results/case-report.js';
import { ParameterWriter } from '../../../../../core/evaluation/results/parameter-writer.js';
import { listOrNothing, type JsonObject, type Resource } from '../../../../../fhir/json.js';

export interface EvaluateLibraryJob {
  /** A `TestCaseContent` as JSON. Its data may have any number of patients. */
  testCase: Uint8Array;
  /** By default, every definition of the root. */
  expressions?: string[] | undefined;
  /** The id of a Patient in the data. */
  subject?: string | undefined;
}

function definitionNamed({ root }: LinkedProgram, name: string): Target {
  const { definitions } = root.elm;
  const definition = definitions.get(name) ?? definitions.get(name.replace(/^"(.*)"$/, '$1'));
  if (definition !== undefined) return { library: root, definition };
  throw new EvaluationError(`${root.name} has no definition "${name}".`);
}

async function evaluate(
  program: LinkedProgram,
  job: EvaluateLibraryJob,
): Promise<Evaluated<Resource>> {
  program.checkModels();
  const testCase = readTestCase(job.testCase);
  const data = readData(testCase.data, job.subject);
  const evaluation = startEvaluation(program, testCase, data, periodOf(testCase));
  const asked = listOrNothing([...new Set(job.expressions)]);
  const targets = asked?.map((name) => definitionNamed(program, name)) ?? program.rootDefinitions;
  const writer = new ParameterWriter();
  const entries: JsonObject[][] = [];
  for (const target of targets) {
    const { definition } = target;
    const context = isUnfiltered(definition) ? evaluation.unfiltered : evaluation.soleContext();
    const value = await context.definition(target);
    entries.push(writer.entries(definition.name, value, resultTypeOf(definition)));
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
