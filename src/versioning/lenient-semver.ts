import { compareParts } from './comparisons.js';

export interface LenientSemver {
  /** Always four, with zeros for those not written. */
  numbers: string[];
  preRelease: string[];
}

const IDENTIFIERS = '[0-9A-Za-z-]+(?:\\.[0-9A-Za-z-]+)*';
const PATTERN = new RegExp(
  `^[vV]?(\\d+(?:\\.\\d+){0,3})(?:-(${IDENTIFIERS}))?(?:\\+${IDENTIFIERS})?$`,
);

/** Real content has `4.0.001`, `1.0` and `1.2.0.1`, all of which the semver package rejects. */
export function readSemver(version: string): LenientSemver | undefined {
  const [, numbers, preRelease] = PATTERN.exec(version) ?? [];
  if (numbers === undefined) return undefined;
  return {
    numbers: [...numbers.split('.'), '0', '0', '0'].slice(0, 4),
    preRelease: preRelease?.split('.') ?? [],
  };
}

export const compareSemver = (a: LenientSemver, b: LenientSemver): number =>
  compareParts(a.numbers, b.numbers) ||
  Number(a.preRelease.length === 0) - Number(b.preRelease.length === 0) ||
  compareParts(a.preRelease, b.preRelease);
