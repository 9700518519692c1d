import { asObject, type Json, type JsonObject } from '../../fhir/json.js';
import { UCUM, ucum } from '../../fhir/ucum.js';

const INTEGER = /^[-+]?\d{1,19}$/;
const DATE = /^\d{4}(-\d\d(-\d\d(T.+)?)?)?$/;
const TIME = /^\d\d:\d\d:\d\d(\.\d+)?$/;
const DAY_LENGTH = 'YYYY-MM-DD'.length;
// The library writes to the console about a unit with spaces.
const UNIT = /^[!-~]{1,64}$/;
/** A conversion is rounded, so 1.1 kg comes out a little off 1100 g. */
const SIGNIFICANT_DIGITS = 12;

function order<T extends number | bigint | string>(a: T, b: T): number | undefined {
  if (a === b) return 0;
  return a < b ? -1 : a > b ? 1 : undefined;
}

function orderOfDates(a: string, b: string): number | undefined {
  const shared = Math.min(a.length, b.length);
  if (shared > DAY_LENGTH) return order(Date.parse(a), Date.parse(b));
  const result = order(a.slice(0, shared), b.slice(0, shared));
  return result === 0 && a.length !== b.length ? undefined : result;
}

const secondsIn = (time: string): number =>
  time.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);

function orderOfTexts(a: string, b: string): number | undefined {
  if (INTEGER.test(a) && INTEGER.test(b)) return order(BigInt(a), BigInt(b));
  if (DATE.test(a) && DATE.test(b)) return orderOfDates(a, b);
  return TIME.test(a) && TIME.test(b) ? order(secondsIn(a), secondsIn(b)) : undefined;
}

const ucumCodeOf = ({ system, code }: JsonObject): string | undefined =>
  system === UCUM && typeof code === 'string' && UNIT.test(code) ? code : undefined;

const haveOneUnit = (a: JsonObject, b: JsonObject): boolean =>
  a.code === undefined || b.code === undefined
    ? a.unit === b.unit && (a.unit !== undefined || a.code === b.code)
    : a.code === b.code && a.system === b.system;

function orderOfQuantities(a: JsonObject, b: JsonObject): number | undefined {
  if (typeof a.value !== 'number' || typeof b.value !== 'number') return undefined;
  if (haveOneUnit(a, b) && a.currency === b.currency) return order(a.value, b.value);
  const [from, to] = [ucumCodeOf(a), ucumCodeOf(b)];
  if (from === undefined || to === undefined) return undefined;
  const { toVal } = ucum().convertUnitTo(from, a.value, to);
  if (typeof toVal !== 'number') return undefined;
  return order(Number(toVal.toPrecision(SIGNIFICANT_DIGITS)), b.value);
}

/**
 * Orders two numbers, dates, times or Quantities: -1 if `a` is less, 1 if it is more, 0 if they are
 * equal. It is `undefined` when that cannot be told, as for a day within a month, or for units that
 * UCUM cannot convert. A Quantity's comparator is not read.
 */
export function compareValues(a: Json | undefined, b: Json | undefined): number | undefined {
  if (typeof a === 'number' && typeof b === 'number') return order(a, b);
  if (typeof a === 'string' && typeof b === 'string') return orderOfTexts(a, b);
  const [first, second] = [asObject(a), asObject(b)];
  return first && second && orderOfQuantities(first, second);
}
