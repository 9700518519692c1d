import { ExactNumber, isObject, type Json, type JsonObject } from '../../fhir/json.js';

function hasExactNumber(value: Json | undefined): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (value instanceof ExactNumber) return true;
  if (Array.isArray(value)) return value.some(hasExactNumber);
  return isObject(value) && Object.values(value).some(hasExactNumber);
}

function copied(value: Json | undefined): Json | undefined {
  if (value instanceof ExactNumber) return Number(value.text);
  if (Array.isArray(value)) return value.map((item) => copied(item) ?? null);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, copied(item)]));
}

/** The same JSON with ordinary numbers, which FHIRPath can read and a worker can receive. */
export const withPlainNumbers = <T extends JsonObject>(object: T): T =>
  hasExactNumber(object) ? (copied(object) as T) : object;

/** Whether a value has all that the pattern has. Each item of a list may match anywhere in it. */
export function matchesPattern(value: Json | undefined, pattern: Json | undefined): boolean {
  if (Array.isArray(pattern)) {
    return (
      Array.isArray(value) &&
      pattern.every((wanted) => value.some((item) => matchesPattern(item, wanted)))
    );
  }
  if (!isObject(pattern)) return value === pattern;
  return (
    isObject(value) &&
    Object.keys(pattern).every((name) => matchesPattern(value[name], pattern[name]))
  );
}

export function equalsFixed(value: Json | undefined, fixed: Json | undefined): boolean {
  if (Array.isArray(fixed)) {
    return (
      Array.isArray(value) &&
      value.length === fixed.length &&
      fixed.every((wanted, index) => equalsFixed(value[index], wanted))
    );
  }
  if (!isObject(fixed)) return value === fixed;
  return (
    isObject(value) &&
    Object.keys({ ...value, ...fixed }).every((name) => equalsFixed(value[name], fixed[name]))
  );
}
