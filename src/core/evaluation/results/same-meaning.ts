import { asString, stringifySorted } from '../../../fhir/json.js';
import { rounded } from '../values/decimals.js';
import { equal } from '../values/equality.js';
import {
  boundsOf,
  Code,
  codesOf,
  Concept,
  FhirValue,
  Interval,
  Ratio,
  termsOf,
  Tuple,
  type Value,
} from '../values/value.js';

export interface Tolerance {
  /** The order of resources in a list does not count. */
  anyOrder: boolean;
  /** R4 has to write a Long as a string. */
  numbersAsText: boolean;
}

const isReference = (value: Value): boolean =>
  value instanceof FhirValue && value.typeNames.includes('Reference');

/** `Type/id`, for a resource or a reference to one. */
function nameOf(value: Value): string | undefined {
  if (!(value instanceof FhirValue)) return undefined;
  return isReference(value) ? asString(value.json.reference) : value.reference;
}

/** Displays and versions do not count, unless there is nothing else. */
function codesText(value: Code | Concept): string {
  const codes = (value instanceof Code ? [value] : codesOf(value)).filter(({ code }) => code);
  const texts = new Set(codes.map(({ system, code }) => JSON.stringify([system, code])));
  return [...texts].sort().join() || (value.display ?? '');
}

/** Compares two values that were read from Parameters resources. */
export function sameMeaning(expected: Value, actual: Value, tolerance: Tolerance): boolean {
  const same = (a: Value = null, b: Value = null) => sameMeaning(a, b, tolerance);
  const sameItems = (a: Value[], b: Value[]) =>
    a.length === b.length && a.every((item, at) => same(item, b[at]));
  const listOf = (value: Value) => {
    const items = Array.isArray(value) ? value : [value];
    if (!tolerance.anyOrder || !items.every(nameOf)) return items;
    return items.toSorted((a, b) => (nameOf(a) ?? '').localeCompare(nameOf(b) ?? ''));
  };

  if (Array.isArray(expected) || Array.isArray(actual)) {
    return sameItems(listOf(expected), listOf(actual));
  }
  if (expected === null || actual === null) return expected === actual;
  if (typeof actual === 'number') {
    if (typeof expected === 'number') return rounded(expected) === rounded(actual);
    return tolerance.numbersAsText && expected === String(actual);
  }
  if (expected instanceof FhirValue && actual instanceof FhirValue) {
    const isByName = [expected, actual].some(isReference) && nameOf(actual) !== undefined;
    return isByName
      ? nameOf(expected) === nameOf(actual)
      : stringifySorted(expected.json) === stringifySorted(actual.json);
  }
  if (expected instanceof Tuple && actual instanceof Tuple) {
    const names = [...expected.elements.keys(), ...actual.elements.keys()];
    return names.every((name) => same(expected.elements.get(name), actual.elements.get(name)));
  }
  if (expected instanceof Interval && actual instanceof Interval) {
    return sameItems(boundsOf(expected), boundsOf(actual));
  }
  if (expected instanceof Ratio && actual instanceof Ratio) {
    return sameItems(termsOf(expected), termsOf(actual));
  }
  const isCoded = (value: Value) => value instanceof Code || value instanceof Concept;
  if (isCoded(expected) && isCoded(actual)) return codesText(expected) === codesText(actual);
  return equal(expected, actual) === true;
}
