// `:below` and `:above` with a version.
import { BadParameter } from '../../fhir/errors.js';
import type { FhirRelease } from '../../fhir/release.js';
import type { TimeBudget } from '../../fhir/sandbox/sandbox.js';
import {
  comparisonFor,
  inferAlgorithm,
  isAlgorithmCode,
  type Algorithm,
} from '../../versioning/algorithms.js';
import { compareByExpression } from '../../versioning/expression.js';
import { rangeMatcher } from '../../versioning/range.js';

export interface VersionBound {
  side: 'below' | 'above';
  url: string;
  version: string;
}

/** As `1.2` is for `1.2.3`. FHIR's examples read such a bound as the start of a version. */
const isPartial = (bound: string, version: string): boolean =>
  /^\d+(\.\d+)?$/.test(bound) && bound.split('.').length < version.split('.').length;

async function compare(
  { name, source }: Algorithm,
  a: string,
  b: string,
  budget: TimeBudget,
): Promise<number> {
  if (isAlgorithmCode(name)) return comparisonFor(name, source)(a, b);
  const { value, warnings } = await compareByExpression(name, a, b, budget);
  if (warnings.length > 0)
    throw new BadParameter(`The versions cannot be searched by order. ${warnings.join(' ')}`);
  return value;
}

/** `known` is the url's algorithm, if any version of it is stored. */
export async function isWithinBound(
  { side, version: bound }: VersionBound,
  version: string,
  { fhir, known, budget }: { fhir: FhirRelease; known?: Algorithm | undefined; budget: TimeBudget },
): Promise<boolean> {
  if (side === 'below' && isPartial(bound, version)) return version.startsWith(`${bound}.`);
  // R5 defines `:below` as "less than". Before R5 it takes in the version itself.
  const takesEqual = side === 'below' && fhir !== 'r5';
  if (version === bound) return takesEqual;
  const algorithm = known ?? { name: inferAlgorithm([bound, version]), source: 'inferred' };
  // A range has no one place in the order.
  if (rangeMatcher(version, algorithm.name) !== undefined) return false;
  const order = await compare(algorithm, version, bound, budget);
  return order === 0 ? takesEqual : order < 0 === (side === 'below');
}
