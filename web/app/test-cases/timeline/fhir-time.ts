// FHIR's dates and times, read from their text so that the browser's time zone plays no part.

export interface Period {
  start: string;
  end: string;
}

/** A point in time has the same start and end. An end that is missing is open. */
export type Span = Partial<Period>;

const TIME =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d:\d\d)(:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export const isTime = (value: unknown): value is string =>
  typeof value === 'string' && TIME.test(value) && !Number.isNaN(earliestOf(value));

/** As in the engine, a time with no offset is UTC. */
export function earliestOf(time: string): number {
  const [, year, month = '01', day = '01', clock = '00:00', seconds = '', zone = 'Z'] =
    TIME.exec(time) ?? [];
  return Date.parse(`${year}-${month}-${day}T${clock}${seconds}${zone}`);
}

/** A year, a month or a day lasts until its last millisecond. */
export function latestOf(time: string): number {
  const [, , month, day, clock] = TIME.exec(time) ?? [];
  const next = new Date(earliestOf(time));
  if (clock) return next.getTime();
  if (day) next.setUTCDate(next.getUTCDate() + 1);
  else next.setUTCMonth(next.getUTCMonth() + (month ? 1 : 12));
  return next.getTime() - 1;
}

/** Such as "2 Mar 2026, 09:00". An offset is shown unless it is that of UTC. */
export function timeInWords(time: string): string {
  const [, year, month, day, clock, seconds = '', zone = 'Z'] = TIME.exec(time) ?? [];
  if (!isTime(time)) return time;
  const date = [day && Number(day), month && MONTHS[Number(month) - 1], year].filter(Boolean);
  if (!clock) return date.join(' ');
  const offset = /^(Z|.00:00)$/.test(zone) ? '' : ` ${zone}`;
  return `${date.join(' ')}, ${clock}${seconds.replace(/\.0+$/, '').replace(/^:00$/, '')}${offset}`;
}

export function spanInWords({ start, end }: Span): string {
  const [from, to] = [start, end].map((it) => it && timeInWords(it));
  if (from && to) return from === to ? from : `${from} to ${to}`;
  return from ? `from ${from}` : to ? `until ${to}` : '';
}

/** In whole years, or in months or days for an infant. Undefined unless both are full dates. */
export function ageInWords(birthDate: string, at: string): string | undefined {
  const [born, then] = [birthDate, at].map((it) => new Date(earliestOf(it.slice(0, 10)))) as [
    Date,
    Date,
  ];
  if (birthDate.length < 10 || at.length < 10 || !(then >= born)) return undefined;
  const months =
    12 * (then.getUTCFullYear() - born.getUTCFullYear()) +
    (then.getUTCMonth() - born.getUTCMonth()) -
    Number(then.getUTCDate() < born.getUTCDate());
  if (months >= 24) return String(Math.floor(months / 12));
  const days = (then.getTime() - born.getTime()) / 86_400_000;
  return months >= 2 ? `${months} months` : `${days} ${days === 1 ? 'day' : 'days'}`;
}
