import { BadParameter } from '../fhir/errors.js';
import { quoted } from '../fhir/finding.js';
import { SandboxFailure, type TimeBudget } from '../fhir/sandbox/sandbox.js';
import {
  ALGORITHM_CODES,
  comparisonFor,
  inferAlgorithm,
  isAlgorithmCode,
  type Algorithm,
} from './algorithms.js';
import { checkExpression, compareByExpression } from './expression.js';

export interface VersionQuestion {
  version1: string;
  version2: string;
  algorithm?: string | undefined;
  expression?: string | undefined;
}

export interface VersionAnswer {
  newer: 'version1' | 'version2' | 'neither';
  algorithm: Algorithm;
  warnings: string[];
}

function algorithmFor({ version1, version2, algorithm, expression }: VersionQuestion): Algorithm {
  if (algorithm !== undefined && expression !== undefined) {
    throw new BadParameter('Give an algorithm or an expression, not both.');
  }
  if (algorithm !== undefined && !isAlgorithmCode(algorithm)) {
    throw new BadParameter(
      `The algorithm ${quoted(algorithm)} is none of ${ALGORITHM_CODES.join(', ')}.`,
    );
  }
  const name = algorithm ?? expression?.trim();
  return name === undefined
    ? { name: inferAlgorithm([version1, version2]), source: 'inferred' }
    : { name, source: 'declared' };
}

export async function compareVersions(
  question: VersionQuestion,
  budget: TimeBudget,
): Promise<VersionAnswer> {
  const { version1, version2 } = question;
  const algorithm = algorithmFor(question);
  const answer = (order: number, warnings: string[] = []): VersionAnswer => ({
    newer: order === 0 ? 'neither' : order > 0 ? 'version1' : 'version2',
    algorithm,
    warnings,
  });
  if (isAlgorithmCode(algorithm.name)) {
    return answer(comparisonFor(algorithm.name, algorithm.source)(version1, version2));
  }
  await checkExpression(algorithm.name, budget).catch((error: unknown) => {
    if (!(error instanceof SandboxFailure)) throw error;
    throw new BadParameter(`The expression does not parse as FHIRPath: ${error.message}`);
  });
  const { value, warnings } = await compareByExpression(algorithm.name, version1, version2, budget);
  return answer(value, warnings);
}
