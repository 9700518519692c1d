// Runs in the sandbox, as an expression is a user's code.
import fhirpath from 'fhirpath';
import { messageOf } from '../fhir/errors.js';
import { quoted } from '../fhir/finding.js';
import { insertAll } from './insertion.js';

/** A version, and its place in the order that settles ties. */
export interface Contender {
  version: string;
  tieRank: number;
}

export interface Placement {
  expression: string;
  settled: Contender[];
  newcomers: Contender[];
}

export interface Outcome<T> {
  value: T;
  /** The first comparison that failed. */
  failure: string | undefined;
}

function evaluator(expression: string) {
  const evaluate = fhirpath.compile(expression, undefined, { traceFn: () => undefined });
  let failure: string | undefined;
  const compare = (version1: string, version2: string): number => {
    try {
      const result = evaluate({}, { version1, version2 }) as unknown[];
      const [number] = result;
      if (result.length !== 1 || (typeof number !== 'number' && typeof number !== 'bigint')) {
        throw new Error('it gave no single number');
      }
      // The expression is negative when version1 is the newer.
      return -Math.sign(Number(number)) || 0;
    } catch (error) {
      failure ??= `for ${quoted(version1)} and ${quoted(version2)}, ${messageOf(error).slice(0, 200)}`;
      return 0;
    }
  };
  return { compare, outcome: <T>(value: T): Outcome<T> => ({ value, failure }) };
}

export function check(expression: string): void {
  try {
    fhirpath.parse(expression);
  } catch (error) {
    throw new Error(messageOf(error).slice(0, 200), { cause: error });
  }
}

export function compare([expression, a, b]: [string, string, string]): Outcome<number> {
  const { compare, outcome } = evaluator(expression);
  return outcome(compare(a, b));
}

export function place({ expression, settled, newcomers }: Placement): Outcome<Contender[]> {
  const { compare, outcome } = evaluator(expression);
  return outcome(
    insertAll(settled, newcomers, (a, b) => compare(a.version, b.version) || a.tieRank - b.tieRank),
  );
}
