import { LRUCache } from 'lru-cache';
import { fhirpath } from './fhirpath-package.js';

export const UCUM = 'http://unitsofmeasure.org';

const MAX_UNIT_LENGTH = 64;

interface Ucum {
  convertUnitTo(from: string, value: number, to: string): { toVal: number | null };
  validateUnitString(unit: string): { status: string; ucumCode: string | null };
}

/** The library that fhirpath brings, loaded when it is first needed. */
export const ucum = (): Ucum => (fhirpath() as unknown as { ucumUtils: Ucum }).ucumUtils;

const judged = new LRUCache<string, boolean>({ max: 1000 });

/** `undefined` for a unit that is too long to look at. */
export function isUcumUnit(unit: string): boolean | undefined {
  if (unit.length > MAX_UNIT_LENGTH) return undefined;
  // An annotation may be any text, and the library writes to the console about spaces.
  const bare = unit.replace(/\{[^{}]*\}/g, '{x}');
  if (!/^[!-~]+$/.test(bare)) return false;
  let isUnit = judged.get(bare);
  if (isUnit === undefined) {
    judged.set(bare, (isUnit = ucum().validateUnitString(bare).status === 'valid'));
  }
  return isUnit;
}
