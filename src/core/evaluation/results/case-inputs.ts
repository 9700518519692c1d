// From what a test case says to what an evaluation needs.
import { messageOf } from '../../../fhir/errors.js';
import { asObject, asString, type Json, type JsonObject } from '../../../fhir/json.js';
import type { DataSet } from '../data/data-set.js';
import { EvaluationError } from '../evaluation-error.js';
import { Evaluation } from '../logic/evaluation.js';
import type { LinkedProgram } from '../program/linked-program.js';
import { DEFAULT_EVALUATION_TIME, PERIOD_PARAMETER, type TestCaseContent } from '../test-case.js';
import { boundaryOf } from '../values/time.js';
import { boundsOf, DateTime } from '../values/value.js';
import { inputFor } from './input-parameters.js';
import { entriesByName, readPeriod, readTime } from './parameter-reader.js';

export type Period = { start: string; end: string };

export const parseBytes = (bytes: Uint8Array): unknown =>
  JSON.parse(new TextDecoder().decode(bytes));

export function readTestCase(bytes: Uint8Array): TestCaseContent {
  const testCase = parseBytes(bytes) as TestCaseContent;
  const { faults = [] } = testCase;
  if (faults.length > 0) throw new EvaluationError(`The case cannot be read: ${faults.join(' ')}`);
  return testCase;
}

/** Undefined unless it has both ends. */
export function asPeriod(json: Json | undefined): Period | undefined {
  const [start, end] = [asString(asObject(json)?.start), asString(asObject(json)?.end)];
  return start === undefined || end === undefined ? undefined : { start, end };
}

export function periodOf({ period, expected, parameters }: TestCaseContent): Period | undefined {
  const [given] = entriesByName(parameters?.parameter).get(PERIOD_PARAMETER) ?? [];
  return period ?? asPeriod(expected?.period) ?? asPeriod(given?.valuePeriod);
}

function explained<T>(subject: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new EvaluationError(`${subject} cannot be read: ${messageOf(error)}`);
  }
}

function endOf(period: JsonObject): DateTime | undefined {
  const [start, end] = boundsOf(readPeriod(period));
  if (!(start instanceof DateTime && end instanceof DateTime)) return undefined;
  if (start.after(end)) throw new EvaluationError('It ends before it starts.');
  return end;
}

export function startEvaluation(
  program: LinkedProgram,
  { parameters, evaluatedAt }: TestCaseContent,
  data: DataSet,
  period: Period | undefined,
): Evaluation {
  const given = entriesByName(parameters?.parameter);
  if (period) given.set(PERIOD_PARAMETER, [{ valuePeriod: period }]);
  const end = period && explained('The measurement period', () => endOf(period));
  const time =
    (evaluatedAt === undefined ? end : undefined) ??
    explained('The evaluation time', () => readTime(evaluatedAt ?? DEFAULT_EVALUATION_TIME));
  const now = boundaryOf(time, 'low').convertToTimezoneOffset(0);
  return new Evaluation(program, { data, now, parameter: (target) => inputFor(target, given) });
}
