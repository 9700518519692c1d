import { folded } from '../fhir/text/folding.js';
import { compareBytes, compareOptional, compareParts, type Comparison } from './comparisons.js';
import { compareInstants, readInstant } from './instant.js';
import { compareSemver, readSemver } from './lenient-semver.js';

export const ALGORITHM_CODES = ['semver', 'integer', 'alpha', 'date', 'natural'] as const;
export type AlgorithmCode = (typeof ALGORITHM_CODES)[number];

export const isAlgorithmCode = (text: string): text is AlgorithmCode =>
  (ALGORITHM_CODES as readonly string[]).includes(text);

export interface Algorithm {
  /** One of the five codes, or else a FHIRPath expression. */
  name: string;
  source: 'declared' | 'inferred';
}

const hasDigit = (version: string): boolean => /\d/.test(version);
const runsOf = (version: string): string[] => folded(version).match(/\d+|\D+/g) ?? [];
const readInteger = (version: string) => (/^[+-]?\d+$/.test(version) ? BigInt(version) : undefined);

function once<T>(read: (version: string) => T): (version: string) => T {
  const known = new Map<string, T>();
  return (version) => {
    if (!known.has(version)) known.set(version, read(version));
    return known.get(version) as T;
  };
}

/** What an algorithm cannot read ranks below what it can, in natural order. */
const reading =
  <Key>(read: (version: string) => Key | undefined, compare: Comparison<Key>) =>
  (isLeftOut: (version: string) => boolean): Comparison<string> => {
    const keyOf = once((version) => (isLeftOut(version) ? undefined : read(version)));
    const runs = once(runsOf);
    return (a, b) => {
      const [left, right] = [keyOf(a), keyOf(b)];
      const neither = left === undefined && right === undefined;
      return neither ? compareParts(runs(a), runs(b)) : compareOptional(left, right, compare);
    };
  };

const BUILT_IN = {
  semver: reading(readSemver, compareSemver),
  integer: reading(readInteger, (a, b) => Number(a > b) - Number(a < b)),
  alpha: reading(folded, compareBytes),
  date: reading(readInstant, compareInstants),
  natural: reading(runsOf, compareParts),
};

/** The comparison of a built-in algorithm. It remembers what it read, so make one for each sort. */
export const comparisonFor = (
  code: AlgorithmCode,
  source: Algorithm['source'],
): Comparison<string> => BUILT_IN[code]((version) => source === 'inferred' && !hasDigit(version));

export function inferAlgorithm(versions: readonly string[]): AlgorithmCode {
  const telling = versions.filter(hasDigit);
  if (telling.length === 0) return 'natural';
  if (telling.every((version) => readInstant(version) !== undefined)) return 'date';
  return telling.every((version) => readSemver(version) !== undefined) ? 'semver' : 'natural';
}
