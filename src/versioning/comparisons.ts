/** Negative if `a` is older than `b`, positive if it is newer, zero if that is undecided. */
export type Comparison<T> = (a: T, b: T) => number;

/** Whole numbers of any size, with or without leading zeros. */
function compareDigits(a: string, b: string): number {
  const width = Math.max(a.length, b.length);
  const [left, right] = [a.padStart(width, '0'), b.padStart(width, '0')];
  return left < right ? -1 : Number(left > right);
}

// Surrogates stand for code points above all others, but are numbered below U+E000.
const inCodePointOrder = (unit: number): number =>
  unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit;

/** As the texts' UTF-8 bytes compare. */
export function compareBytes(a: string, b: string): number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const [left, right] = [a.charCodeAt(index), b.charCodeAt(index)];
    if (left !== right) return inCodePointOrder(left) - inCodePointOrder(right);
  }
  return a.length - b.length;
}

/** Part by part: numbers by value and before words, and a prefix before what extends it. */
export function compareParts(a: readonly string[], b: readonly string[]): number {
  for (const [index, left] of a.entries()) {
    const right = b[index];
    if (right === undefined) break;
    const [isNumber, otherIsNumber] = [/^\d+$/.test(left), /^\d+$/.test(right)];
    const order =
      isNumber && otherIsNumber
        ? compareDigits(left, right)
        : Number(otherIsNumber) - Number(isNumber) || compareBytes(left, right);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Puts what is missing below what is there. */
export function compareOptional<T>(
  a: T | undefined,
  b: T | undefined,
  compare: Comparison<T>,
): number {
  if (a === undefined || b === undefined) return Number(a !== undefined) - Number(b !== undefined);
  return compare(a, b);
}
