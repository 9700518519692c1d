import {
  asObject,
  ExactNumber,
  isObject,
  type Json,
  type Resource,
} from '../../../../fhir/json.js';
import { pairUp } from '../../../../fhir/pairing.js';
import { Unsupported } from '../results.js';

const MAX_STEPS = 1_000_000;

const plain = (value: Json | undefined, path: string) => {
  if (value instanceof ExactNumber) return Number(value.text);
  // Servers lay narrative out anew.
  return typeof value === 'string' && path.endsWith('.div') ? value.replace(/\s+/g, '') : value;
};

/** The paths at which `actual` lacks what `minimum` has. Order does not count, nor what the server assigns. */
export function shortfallOf(actual: Resource, minimum: Resource): string[] {
  let steps = 0;
  function lacking(has: Json | undefined, wanted: Json | undefined, path: string): string[] {
    if (++steps > MAX_STEPS)
      throw new Unsupported('The two resources are too large to compare in any order.');
    if (wanted == null) return [];
    if (isObject(wanted))
      return isObject(has)
        ? Object.keys(wanted).flatMap((key) => lacking(has[key], wanted[key], `${path}.${key}`))
        : [path];
    if (!Array.isArray(wanted)) return plain(has, path) === plain(wanted, path) ? [] : [path];

    const items = Array.isArray(has) ? has : [];
    const fits = wanted.map((item) =>
      [...items.keys()].filter((index) => lacking(items[index], item, path).length === 0),
    );
    const found = new Set([...pairUp(fits, () => 1).values()].flat());
    return [...wanted.keys()]
      .filter((index) => !found.has(index) && wanted[index] !== null)
      .map((index) => `${path}[${index}]`);
  }
  const { versionId, lastUpdated, ...meta } = asObject(minimum.meta) ?? {};
  return lacking(
    actual,
    { ...minimum, id: undefined, meta: Object.keys(meta).length > 0 ? meta : undefined },
    minimum.resourceType,
  );
}
