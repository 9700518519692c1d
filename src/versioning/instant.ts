import { isCalendarDay } from '../fhir/primitives.js';
import { compareBytes } from './comparisons.js';

export interface Instant {
  seconds: number;
  /** The digits after the point, without trailing zeros. */
  fraction: string;
}

const TIME =
  '(\\d\\d)(?::?(\\d\\d)(?::?(\\d\\d)(?:[.,](\\d+))?)?)?(?:Z|([+-])(\\d\\d)(?::?(\\d\\d))?)?';
const PATTERN = new RegExp(`^(\\d{4})(?:(-?)(\\d\\d)(?:\\2(\\d\\d)(?:[T ]?${TIME})?)?)?$`);

/** When an ISO date or time, partial or whole, begins. Without a zone it is taken as UTC. */
export function readInstant(text: string): Instant | undefined {
  const match = PATTERN.exec(text);
  if (match === null) return undefined;
  const part = (index: number, absent = 0) => Number(match[index] ?? absent);
  const [year, month, day] = [part(1), part(3, 1), part(4, 1)];
  const [hour, minute, second] = [part(5), part(6), part(7)];
  if (!isCalendarDay(year, month, day) || hour > 23 || minute > 59 || second > 60) return undefined;
  if (part(10) > 14 || part(11) > 59) return undefined;

  const offsetMinutes = (match[9] === '-' ? -1 : 1) * (part(10) * 60 + part(11));
  // Date.UTC would read the years 0 to 99 as 1900 to 1999.
  const midnight = new Date(0).setUTCFullYear(year, month - 1, day) / 1000;
  return {
    seconds: midnight + hour * 3600 + (minute - offsetMinutes) * 60 + second,
    fraction: (match[8] ?? '').replace(/0+$/, ''),
  };
}

export const compareInstants = (a: Instant, b: Instant): number =>
  a.seconds - b.seconds || compareBytes(a.fraction, b.fraction);
