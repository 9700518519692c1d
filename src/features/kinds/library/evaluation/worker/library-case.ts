import type { Measurement } from '../../../../../contract/test-results.js';
import type { CaseResult, ReachableClauses } from '../../../../../core/evaluation/case-result.js';
import { readCaseData } from '../../../../../core/evaluation/data/data-set.js';
import { EvaluationError } from '../../../../../core/evaluation/evaluation-error.js';
import type { Context } from '../../../../../core/evaluation/logic/evaluation.js';
import { ClauseIndex } from '../../../../../core/evaluation/program/clauses.js';
import { resultTypeOf } from '../../../../../core/evaluation/program/elm.js';
import { engineFunction } from '../../../../../core/evaluation/program/engine-function.js';
import type {
  LinkedProgram,
  Target,
} from '../../../../../core/evaluation/program/linked-program.js';
import { reachesSort } from '../../../../../core/evaluation/program/reach.js';
import {
  periodOf,
  readTestCase,
  startEvaluation,
} from '../../../../../core/evaluation/results/case-inputs.js';
import {
  caseResultOf,
  definitionsBehind,
  orErrored,
  type Comparison,
  type Findings,
} from '../../../../../core/evaluation/results/case-report.js';
import {
  entriesByName,
  readEntries,
} from '../../../../../core/evaluation/results/parameter-reader.js';
import { ParameterWriter } from '../../../../../core/evaluation/results/parameter-writer.js';
import { sameMeaning } from '../../../../../core/evaluation/results/same-meaning.js';
import { rounded } from '../../../../../core/evaluation/values/decimals.js';
import { unwrapped } from '../../../../../core/evaluation/values/properties.js';
import { shortText, wholeText } from '../../../../../core/evaluation/values/text.js';
import { typeText } from '../../../../../core/evaluation/values/types.js';
import type { Value } from '../../../../../core/evaluation/values/value.js';
import { sha256 } from '../../../../../fhir/digest.js';
import { messageOf } from '../../../../../fhir/errors.js';
import type { Json, JsonObject, Resource } from '../../../../../fhir/json.js';

export interface LibraryCaseJob {
  /** A `TestCaseContent` as JSON. */
  testCase: Uint8Array;
}

interface Computed {
  target: Target;
  value: Value;
  entries: JsonObject[];
}

type Expected = ReadonlyMap<string, Value>;

const MAX_STRING_LENGTH = 500;

function jsonOf(wrapped: Value): Json {
  const value = unwrapped(wrapped);
  if (typeof value === 'number') return rounded(value);
  if (typeof value === 'string' && value.length <= MAX_STRING_LENGTH) return value;
  return value === null || typeof value === 'boolean' ? value : shortText(value);
}

function measurementOf(what: string, value: Value): Measurement {
  const [json, whole] = [jsonOf(value), wholeText(value)];
  if (typeof json !== 'string' || json === value || json === whole) return { what, value: json };
  return { what, value: json, digest: sha256(whole) };
}

function readExpected(expected: Resource | undefined): Expected {
  if (expected !== undefined && expected.resourceType !== 'Parameters') {
    throw new EvaluationError(
      `A Library's case expects a Parameters resource, and this one has a ${expected.resourceType}.`,
    );
  }
  const values = new Map<string, Value>();
  for (const [name, entries] of entriesByName(expected?.parameter)) {
    try {
      values.set(name, readEntries(entries));
    } catch (error) {
      throw new EvaluationError(
        `What is expected of "${name}" cannot be read: ${messageOf(error)}`,
      );
    }
  }
  return values;
}

/** Both sides are read from Parameters, so they differ only in what that form can say. */
const isAsExpected = (expected: Value, { target, entries }: Computed): boolean =>
  sameMeaning(expected, readEntries(entries), {
    anyOrder: !reachesSort(target),
    numbersAsText: typeText(resultTypeOf(target.definition)).includes('System.Long'),
  });

function compare(context: Context, all: Expected, results: Map<string, Computed>): Comparison {
  const comparison: Comparison = { expected: [], differences: [] };
  for (const [what, value] of all) {
    const result = results.get(what);
    const isList = Array.isArray(result?.value) && value !== null && !Array.isArray(value);
    const expected = jsonOf(isList ? [value] : value);
    comparison.expected.push({ what, value: expected });
    if (result !== undefined && isAsExpected(value, result)) continue;
    comparison.differences.push({
      what,
      expected,
      actual: result ? jsonOf(result.value) : '(no such definition)',
      definitions: result ? definitionsBehind(context, result.target) : [],
    });
  }
  return comparison;
}

async function find(context: Context, targets: Target[], expected: Expected): Promise<Findings> {
  const data = new Set<object>(context.records.resources);
  const writer = new ParameterWriter(({ json }) => data.has(json));
  const results = new Map<string, Computed>();
  const actual: Measurement[] = [];
  for (const target of targets) {
    const { name } = target.definition;
    try {
      const value = await context.definition(target);
      const entries = writer.entries(name, value, resultTypeOf(target.definition));
      results.set(name, { target, value, entries });
      actual.push(measurementOf(name, value));
    } catch (error) {
      if (expected.size === 0 || expected.has(name)) throw error;
      context.warn(`"${name}" has no value, and the case expects none. ${messageOf(error)}`);
      actual.push({ what: name, value: '(error)' });
    }
  }
  const parameter = [...results.values()].flatMap(({ entries }) => entries);
  const output = { resourceType: 'Parameters', ...(parameter.length > 0 && { parameter }) };
  return { ...compare(context, expected, results), actual, output };
}

async function run(program: LinkedProgram, job: LibraryCaseJob): Promise<CaseResult> {
  program.checkModels();
  const testCase = readTestCase(job.testCase);
  const data = readCaseData(testCase.data);
  const expected = readExpected(testCase.expected);
  const evaluation = startEvaluation(program, testCase, data, periodOf(testCase));
  const targets = program.rootDefinitions;
  return caseResultOf(evaluation, targets, (context) => find(context, targets, expected));
}

export const runLibraryCase = engineFunction((program, job: LibraryCaseJob) =>
  orErrored(run(program, job)),
);

export const libraryClauses = engineFunction<object, ReachableClauses[]>((program) =>
  ClauseIndex.of(program, program.rootDefinitions).list(),
);
