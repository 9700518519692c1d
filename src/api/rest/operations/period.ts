import { dateRangeOf } from '../../../core/search/date-range.js';
import { BadParameter } from '../../../fhir/errors.js';
import { demandPrimitive } from '../../../fhir/primitives.js';
import type { FhirRelease } from '../../../fhir/release.js';

/** A dateTime parameter, checked. In a query, an unescaped "+" reads as a space. */
export function dateTimeIn(name: string, given: string | undefined, fhir: FhirRelease) {
  const text = given?.replace(' ', '+');
  demandPrimitive(name, text, 'dateTime', fhir);
  return text;
}

/** The measurement period that a request gives. */
export function periodIn(
  input: Record<'periodStart' | 'periodEnd', string | undefined>,
  fhir: FhirRelease,
): { start: string; end: string } | undefined {
  const start = dateTimeIn('periodStart', input.periodStart, fhir);
  const end = dateTimeIn('periodEnd', input.periodEnd, fhir);
  if (start !== undefined && end !== undefined) return { start, end };
  if ((start ?? end) === undefined) return undefined;
  throw new BadParameter('Give both periodStart and periodEnd, or neither.');
}

export function demandOrdered(period: ReturnType<typeof periodIn>): void {
  if (period && (dateRangeOf(period.start)?.low ?? 0) > (dateRangeOf(period.end)?.high ?? 0))
    throw new BadParameter(`periodEnd, ${period.end}, is before periodStart, ${period.start}.`);
}
