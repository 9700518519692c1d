import { readInstant } from '../../versioning/instant.js';

/** In milliseconds since 1970, or any other measure, with both ends included. */
export interface Range {
  low: number;
  high: number;
}

/** Beyond any real value, and a number that both databases can hold. */
export const UNBOUNDED = 1e300;

/** All the time that a FHIR date covers: `2024-02` is 29 days. Without a zone it is taken as UTC. */
export function dateRangeOf(text: string): Range | undefined {
  const shape = /^\d{4}(-\d\d)?(-\d\d)?(T\d\d:\d\d(:\d\d)?(\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/.exec(text);
  const instant = shape === null ? undefined : readInstant(text);
  if (shape === null || instant === undefined) return undefined;
  const [, month, day, time, seconds, fraction] = shape;
  const low = instant.seconds * 1000 + Number(instant.fraction.padEnd(3, '0').slice(0, 3));
  const end = new Date(low);
  if (month === undefined) end.setUTCFullYear(end.getUTCFullYear() + 1);
  else if (day === undefined) end.setUTCMonth(end.getUTCMonth() + 1);
  else if (time === undefined) end.setUTCDate(end.getUTCDate() + 1);
  else if (seconds === undefined) end.setTime(low + 60_000);
  else end.setTime(low + 10 ** Math.max(0, 4 - (fraction ?? '.').length));
  return { low, high: end.getTime() - 1 };
}
