import {
  amountOf,
  boundsOf,
  Code,
  codesOf,
  Concept,
  FhirValue,
  fromEngine,
  Interval,
  itemsOf,
  Quantity,
  Ratio,
  Tuple,
  unitOf,
  Vocabulary,
  type Value,
} from './value.js';

function elementsOf(value: Value): Record<string, unknown> {
  if (value instanceof Quantity) return { value: amountOf(value), unit: unitOf(value) };
  if (value instanceof Concept) return { codes: codesOf(value), display: value.display };
  if (value instanceof Interval) {
    const [low, high] = boundsOf(value);
    return { low, high, lowClosed: value.lowClosed, highClosed: value.highClosed };
  }
  const isPlain = value instanceof Code || value instanceof Ratio || value instanceof Vocabulary;
  return isPlain ? Object.fromEntries(Object.entries(value)) : {};
}

/** Null if there is no such element, as when a choice holds another of its types. */
export function propertyOf(value: Value, name: string): Value {
  if (value instanceof FhirValue) return value.get(name);
  if (value instanceof Tuple) return value.elements.get(name) ?? null;
  if (Array.isArray(value)) return value.flatMap((item) => itemsOf(propertyOf(item, name)));
  const elements = elementsOf(value);
  return Object.hasOwn(elements, name) ? fromEngine(elements[name]) : null;
}

/** Gives a function that follows a path such as `code.coding[0].system`. */
export function pathReader(path: string): (value: Value) => Value {
  const steps = path.split(/\.|(?=\[\d+\])/);
  const follow = (value: Value, step: string) =>
    step.startsWith('[')
      ? (itemsOf(value)[Number(step.slice(1, -1))] ?? null)
      : propertyOf(value, step);
  // A tuple's element may have a dot in its name.
  return (value) =>
    value instanceof Tuple && value.elements.has(path)
      ? propertyOf(value, path)
      : steps.reduce(follow, value);
}

/** The System value inside a FHIR primitive, or any other value as it is. */
export const unwrapped = (value: Value): Value =>
  value instanceof FhirValue && value.isPrimitive ? value.get('value') : value;
