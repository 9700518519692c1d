export interface Decimal {
  value: number;
  /** The resource's own digits. */
  text: string;
}

const LEAST_DIGITS = 3;
const MOST_DIGITS = 15;

const significantDigitsIn = (text: string) =>
  text.replace(/[eE].*|\D/g, '').replace(/^0+/, '').length;

function roundedTo(digits: number, { value, text }: Decimal): string {
  if (significantDigitsIn(text) <= digits) return text;
  // A whole part is never rounded: 1234.5 is not "1.23e+3".
  const isLarge = Math.abs(value) >= 10 ** digits - 0.5;
  return isLarge ? value.toFixed(0) : value.toPrecision(digits);
}

/**
 * Rounds numbers that are read together to three significant digits. It takes more if two would
 * otherwise look equal, or if one would look like a `landmark`, such as the 1 that means no effect.
 */
export function roundingFor(
  numbers: readonly Decimal[],
  landmarks: readonly number[] = [],
): (number: Decimal) => string {
  const distinct = new Set([...numbers.map(({ value }) => value), ...landmarks]).size;
  const keepsApart = (digits: number) =>
    new Set([...numbers.map((it) => Number(roundedTo(digits, it))), ...landmarks]).size >= distinct;
  let digits = LEAST_DIGITS;
  while (digits < MOST_DIGITS && !keepsApart(digits)) digits++;
  return (number) => roundedTo(digits, number);
}
