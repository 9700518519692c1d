// A time with no offset is in UTC, wherever the server runs.
import { isCalendarDay } from '../../../fhir/primitives.js';
import { CqlDate, DateTime } from './value.js';

type Field = number | null;

const TIME = /^T?(\d\d)(?::(\d\d)(?::(\d\d)(?:\.(\d+))?)?)?$/;
const DATE_TIME = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T([\d:.]*)(Z|[+-]\d\d(?::\d\d)?)?)?)?)?$/;

const LOWEST = [1, 1, 1, 0, 0, 0, 0];
const HIGHEST = [9999, 12, 31, 23, 59, 59, 999];

const fieldOf = (digits: string | undefined): Field =>
  digits === undefined ? null : Number(digits);

/** From the year down to the millisecond, as far as the value has them. */
export function fieldsOf(value: CqlDate | DateTime): number[] {
  const time =
    value instanceof DateTime ? [value.hour, value.minute, value.second, value.millisecond] : [];
  return [value.year, value.month, value.day, ...time].filter((field) => field != null);
}

export const dateTimeOf = (
  [year, month, day, hour, minute, second, millisecond]: readonly Field[],
  offset: number | null,
): DateTime => new DateTime(year, month, day, hour, minute, second, millisecond, offset);

export const dateOf = ([year, month, day]: readonly Field[]): CqlDate =>
  new CqlDate(year, month, day);

export const timeOf = (fields: readonly Field[]): DateTime =>
  dateTimeOf([0, 1, 1, ...fields], null);

/** Whether the fields, from the year down, have no gap and name a time that exists. */
export function isRealTime(fields: readonly Field[]): boolean {
  const [year, month, day] = fields;
  return (
    fields.every(
      (field, at) =>
        field === null ||
        (fields[at - 1] !== null && field >= (LOWEST[at] ?? 0) && field <= (HIGHEST[at] ?? 0)),
    ) && isCalendarDay(year ?? 1, month ?? 1, day ?? 1)
  );
}

function clockFields(text: string): Field[] | undefined {
  const match = TIME.exec(text);
  if (match === null) return undefined;
  const [, hour, minute, second, fraction] = match;
  // FHIR allows a leap second, and CQL does not.
  const fields = [hour, minute, second === '60' ? '59' : second];
  return [...fields, fraction?.padEnd(3, '0').slice(0, 3)].map(fieldOf);
}

export function parseTime(text: string): DateTime | undefined {
  const fields = clockFields(text);
  return fields && isRealTime([1, 1, 1, ...fields]) ? timeOf(fields) : undefined;
}

export function parseDateTime(text: string): DateTime | undefined {
  const match = DATE_TIME.exec(text);
  if (match === null) return undefined;
  const [, year, month, day, clock, zone = 'Z'] = match;
  const time = clock ? clockFields(clock) : [];
  if (time === undefined) return undefined;
  const fields = [...[year, month, day].map(fieldOf), ...time];
  const [hours, minutes] = [Number(zone.slice(1, 3)), Number(zone.slice(4))];
  if (!isRealTime(fields) || hours > 14 || minutes > 59) return undefined;
  return dateTimeOf(fields, (zone.startsWith('-') ? -1 : 1) * (hours + minutes / 60) + 0);
}

/** The first or last time that the fields may mean, with `count` fields. */
export function boundaryFields(fields: number[], count: number, end: 'low' | 'high'): number[] {
  const all = [...fields, ...(end === 'low' ? LOWEST : HIGHEST).slice(fields.length)];
  const [year = 1, month = 1] = all;
  while (!isCalendarDay(year || 1, month, all[2] ?? 1)) all[2] = (all[2] ?? 1) - 1;
  return all.slice(0, count);
}

export const boundaryOf = (time: DateTime, end: 'low' | 'high'): DateTime =>
  dateTimeOf(boundaryFields(fieldsOf(time), LOWEST.length, end), time.timezoneOffset);

/** As FHIR writes it, where a time of day always has seconds. */
export function fhirTimeText(value: CqlDate | DateTime): string {
  if (!(value instanceof DateTime) || value.hour === null || value.second !== null) {
    return value.toString();
  }
  return dateTimeOf(boundaryFields(fieldsOf(value), 6, 'low'), value.timezoneOffset).toString();
}
