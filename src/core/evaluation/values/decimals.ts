/** CQL's Decimal has eight places. */
const PLACES = 8;
export const DECIMAL_STEP = 1e-8;

function shifted(value: number, places: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Number(`${digits ?? ''}e${Number(exponent) + places}`);
}

/** A half goes away from zero. It shifts the digits, since 1.005 * 100 is below 100.5. */
export function rounded(value: number, places = PLACES): number {
  if (places >= 0 && Number.isInteger(value)) return value + 0;
  return Math.sign(value) * shifted(Math.round(shifted(Math.abs(value), places)), -places) + 0;
}

/**
 * Takes off the error of binary arithmetic on numbers up to `magnitude`, so that 0.1 + 0.2 is 0.3.
 * A result that really has more places, such as 1 / 6, keeps them, so that 5 / (1 / 6) is 30.
 */
export function withoutBinaryError(value: number, magnitude: number): number {
  const near = rounded(value);
  const tolerance = 8 * Number.EPSILON * Math.max(magnitude, Math.abs(value));
  return Math.abs(near - value) <= tolerance ? near : value;
}

/** With a point and no exponent, as CQL writes a Decimal. */
export function decimalText(value: number): string {
  const near = rounded(value);
  const text = String(near).includes('e') ? near.toFixed(PLACES).replace(/0+$/, '') : String(near);
  return text.includes('.') ? text.replace(/\.$/, '.0') : `${text}.0`;
}

export const numberText = (value: number): string =>
  Number.isInteger(value) ? String(value) : decimalText(value);
