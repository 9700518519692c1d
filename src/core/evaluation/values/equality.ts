import { equals, equivalent as engineEquivalent } from 'cql-execution/lib/util/comparison.js';
import { refuse } from '../evaluation-error.js';
import { decimalText, rounded } from './decimals.js';
import { shortText, wholeText } from './text.js';
import {
  amountOf,
  boundsOf,
  Code,
  Concept,
  FhirValue,
  Interval,
  isTemporal,
  Quantity,
  Tuple,
  Uncertainty,
  unitOf,
  Vocabulary,
  type Value,
} from './value.js';

type Verdict = boolean | null;
type Pair = [Value, Value];

/** The matching parts of two lists, tuples or FHIR values. False if they differ in shape. */
function pairsOf(a: Value, b: Value): Pair[] | false | undefined {
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.map((item, at) => [item, b[at] ?? null]);
  }
  if (a instanceof Tuple) {
    if (!(b instanceof Tuple)) return false;
    const names = new Set([...a.elements.keys(), ...b.elements.keys()]);
    return [...names].map((name) => [a.elements.get(name) ?? null, b.elements.get(name) ?? null]);
  }
  if (a instanceof FhirValue) {
    if (!(b instanceof FhirValue) || a.reference !== b.reference) return false;
    if (a.json === b.json) return [];
    const isAlike = (one: FhirValue, other: FhirValue) =>
      other.typeNames.includes(one.typeNames[0] ?? '');
    if (!isAlike(a, b) && !isAlike(b, a)) return false;
    const keys = [...Object.keys(a.json), ...Object.keys(b.json)];
    return [...new Set(keys.map((key) => key.replace(/^_/, '')))].map((name) => [
      a.get(name),
      b.get(name),
    ]);
  }
  return Array.isArray(b) || b instanceof Tuple || b instanceof FhirValue ? false : undefined;
}

const isSameVocabulary = (a: Vocabulary, b: Value): boolean =>
  b instanceof Vocabulary && a.id === b.id && a.version === b.version;

/** CQL's `=`. */
export function equal(a: Value, b: Value): Verdict {
  if (a === null || b === null) return null;
  if (typeof a !== 'object' && typeof b !== 'object') return a === b;
  if (a instanceof Vocabulary) return isSameVocabulary(a, b);
  const pairs = pairsOf(a, b);
  if (pairs === false) return false;
  if (pairs === undefined) {
    const verdict = equals(a, b) as Verdict | undefined;
    return verdict === undefined ? false : verdict;
  }
  let verdict: Verdict = true;
  for (const [left, right] of pairs) {
    const part = left === null && right === null ? true : equal(left, right);
    if (part === false) return false;
    if (part === null) verdict = null;
  }
  return verdict;
}

/** Compared at the places of the one that has fewer. */
function areEquivalentNumbers(a: number, b: number): boolean {
  const placesOf = (value: number) => decimalText(value).replace(/^.*\.|0$/g, '').length;
  const places = Math.min(placesOf(a), placesOf(b));
  return rounded(a, places) === rounded(b, places);
}

/** CQL's `~`. */
export function equivalent(a: Value, b: Value): boolean {
  if (a === null || b === null) return a === b;
  if (typeof a === 'number' && typeof b === 'number') return areEquivalentNumbers(a, b);
  if (a instanceof Vocabulary || b instanceof Vocabulary) {
    return (
      (a instanceof Vocabulary && isSameVocabulary(a, b)) ||
      refuse('~ on this value set or code system')
    );
  }
  if (a instanceof Quantity && b instanceof Quantity && unitOf(a) === unitOf(b)) {
    return areEquivalentNumbers(amountOf(a), amountOf(b));
  }
  const pairs = a instanceof Interval && b instanceof Interval ? endsOf(a, b) : pairsOf(a, b);
  if (pairs === undefined) return engineEquivalent(a, b) === true;
  return pairs !== false && pairs.every(([left, right]) => equivalent(left, right));
}

function endsOf(a: Interval, b: Interval): Pair[] {
  const known = (interval: Interval) =>
    boundsOf(interval.toClosed()).map((bound) => (bound instanceof Uncertainty ? null : bound));
  const others = known(b);
  return known(a).map((bound, at) => [bound, others[at] ?? null]);
}

/** How list operators compare items: two nulls are the same, and so is a value and its copy. */
export function isSameItem(a: Value, b: Value): boolean {
  if (a === b) return true;
  return equal(a, b) ?? (a !== null && b !== null && wholeText(a) === wholeText(b));
}

/** Equal for items that are the same, and mostly unequal for others. */
function hashOf(value: Value): string {
  if (value === null || typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return value.map(hashOf).join();
  if (value instanceof Tuple) return [...value.elements.values()].map(hashOf).sort().join();
  if (value instanceof FhirValue) {
    return value.reference ?? (value.isPrimitive ? hashOf(value.get('value')) : '');
  }
  if (value instanceof Interval) return hashOf(boundsOf(value.toClosed())[0]);
  if (value instanceof Code) return value.code;
  if (value instanceof Concept) return hashOf(value.codes as Value);
  if (!isTemporal(value)) return '';
  // Two offsets may write one instant.
  return 'hour' in value && value.hour !== null && !value.isTime()
    ? String(value.toJSDate().getTime())
    : shortText(value).slice(0, 11);
}

/** A set of values, by how list operators compare them. */
export class ValueBag {
  private readonly buckets = new Map<string, Value[]>();

  constructor(items: readonly Value[] = []) {
    for (const item of items) this.add(item);
  }

  has(item: Value): boolean {
    return this.buckets.get(hashOf(item))?.some((other) => isSameItem(item, other)) ?? false;
  }

  /** False if it was there already. */
  add(item: Value): boolean {
    const hash = hashOf(item);
    const bucket = this.buckets.get(hash) ?? [];
    if (bucket.some((other) => isSameItem(item, other))) return false;
    bucket.push(item);
    this.buckets.set(hash, bucket);
    return true;
  }
}

export function distinct(items: Value[]): Value[] {
  if (items.length < 2) return items;
  const seen = new ValueBag();
  return items.filter((item) => seen.add(item));
}
