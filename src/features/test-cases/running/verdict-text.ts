// A case's results in words, for gates and commands alike.
import type { CaseVerdict, Difference, Measurement } from '../../../contract/test-results.js';
import { stringifyJson, type Json } from '../../../fhir/json.js';

/** Such as `numerator (group 2, stratum Age)`. */
export function nameOfMeasurement({
  what,
  group,
  stratum,
}: Pick<Measurement, 'what' | 'group' | 'stratum'>): string {
  const places = [group && `group ${group}`, stratum && `stratum ${stratum}`].filter(Boolean);
  return places.length > 0 ? `${what} (${places.join(', ')})` : what;
}

export const textOfValue = (value: unknown): string =>
  typeof value === 'string' ? value : stringifyJson((value ?? null) as Json);

export const describeDifference = (difference: Difference): string =>
  `${nameOfMeasurement(difference)}: expected ${textOfValue(difference.expected)}, got ${textOfValue(difference.actual)}`;

/** Why a case is failed or errored. */
export const describeFailure = ({
  error,
  differences,
}: {
  error?: CaseVerdict['error'] | null;
  differences: Difference[];
}): string => error ?? `${differences.map(describeDifference).join('; ')}.`;
