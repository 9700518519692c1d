// What the results of a Library's and a Measure's cases have in common.
import type { DefinitionValue, Difference, Measurement } from '../../../contract/test-results.js';
import { messageOf } from '../../../fhir/errors.js';
import type { Resource } from '../../../fhir/json.js';
import type { CaseResult } from '../case-result.js';
import type { Evaluated } from '../engine-request.js';
import { erroredResult } from '../errored-result.js';
import type { Context, Evaluation } from '../logic/evaluation.js';
import { ClauseIndex } from '../program/clauses.js';
import { lineOf } from '../program/elm.js';
import type { Target } from '../program/linked-program.js';
import { reachedFrom } from '../program/reach.js';
import { shortText } from '../values/text.js';

const MAX_DEFINITIONS_BEHIND = 20;
/** Each result is stored, and a definition may be a list of millions. */
const MAX_OUTPUT_LENGTH = 2 ** 20;

export interface Comparison {
  /** Only what was compared. With nothing here, a case is `unchecked`. */
  expected: Measurement[];
  differences: Difference[];
}

export interface Findings extends Comparison {
  actual: Measurement[];
  output: Resource;
}

/** The values of those that were evaluated. */
export const definitionValues = (context: Context, targets: Target[]): DefinitionValue[] =>
  targets.flatMap(({ library, definition }) => {
    const value = context.knownValueOf({ library, definition });
    if (value === undefined) return [];
    const { id, name: libraryName } = library;
    const { name } = definition;
    return { library: id, libraryName, name, line: lineOf(definition), value: shortText(value) };
  });

export const definitionsBehind = (context: Context, target: Target): DefinitionValue[] =>
  definitionValues(context, reachedFrom([target])).slice(0, MAX_DEFINITIONS_BEHIND);

/** `starts` are the definitions that coverage counts from. An errored case covers nothing. */
export async function caseResultOf(
  evaluation: Evaluation,
  starts: Target[],
  find: (context: Context) => Promise<Findings>,
): Promise<CaseResult> {
  const { program } = evaluation;
  const context = evaluation.soleContext();
  const findings = await find(context).catch(messageOf);
  const warnings = [...evaluation.warnings];
  const all = program.libraries.flatMap((library) =>
    [...library.elm.parameters.values(), ...library.elm.definitions.values()].map((definition) => ({
      library,
      definition,
    })),
  );
  const definitions = definitionValues(context, all);
  if (typeof findings === 'string') {
    const { verdict, details } = erroredResult(findings);
    return { verdict: { ...verdict, warnings }, details: { ...details, definitions } };
  }
  const { actual, expected, differences, output } = findings;
  const outcome = differences.length > 0 ? 'failed' : expected.length > 0 ? 'passed' : 'unchecked';
  const covered = ClauseIndex.of(program, starts).positionsOf(evaluation.covered);
  return {
    verdict: { outcome, warnings, actual, expected, differences },
    details: {
      output: JSON.stringify(output).length > MAX_OUTPUT_LENGTH ? undefined : output,
      definitions,
      covered,
    },
  };
}

/** Whatever goes wrong, the case is errored with the cause. */
export const orErrored = (result: Promise<CaseResult>): Promise<CaseResult> =>
  result.catch((error: unknown) => erroredResult(messageOf(error)));

/** The warnings go with it, since a result may rest on data that was not retrieved. */
export const answerOf = (output: Resource, { warnings }: Evaluation): Evaluated<Resource> => ({
  output,
  ...(warnings.size > 0 && { warnings: [...warnings] }),
});

export const orError = (answer: Promise<Evaluated<Resource>>): Promise<Evaluated<Resource>> =>
  answer.catch((error: unknown) => ({ error: messageOf(error) }));
