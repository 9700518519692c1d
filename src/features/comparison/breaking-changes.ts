import { asString, objectsIn, type Resource } from '../../fhir/json.js';
import { readSemver } from '../../versioning/lenient-semver.js';
import type { KindComparison, ModelChange } from './kind-comparisons.js';

/** What others may rely on, each with its type if it has one. */
const offeredBy = (resource: Resource, kind?: KindComparison): Map<string, string | undefined> =>
  new Map([
    ...(kind?.offeredBy(resource) ?? []).map((offer) =>
      typeof offer === 'string'
        ? ([offer, undefined] as const)
        : ([offer.name, offer.type] as const),
    ),
    ...objectsIn(resource.parameter).map(
      ({ name, type }) => [`The parameter "${asString(name) ?? ''}"`, asString(type)] as const,
    ),
  ]);

/** The ways in which the newer looks as if it would break a user of the older. */
export function breakingChanges(
  older: Resource,
  newer: Resource,
  ofModel: readonly ModelChange[],
  kind?: KindComparison,
): string[] {
  const kept = offeredBy(newer, kind);
  const ofInterface = [...offeredBy(older, kind)].flatMap(([name, type]) => {
    const now = kept.get(name);
    if (!kept.has(name)) return `${name} was removed.`;
    return type !== undefined && now !== undefined && now !== type
      ? `${name} changed from ${type} to ${now}.`
      : [];
  });
  const ofTypes = ofModel.flatMap(({ kind: change, type, element, before, after }) => {
    const name =
      element === undefined
        ? `The ${change === 'changed' ? 'base of the ' : ''}type ${type}`
        : `The element ${type}.${element}`;
    if (change === 'added') return [];
    return change === 'removed'
      ? `${name} was removed.`
      : `${name} changed from ${before ?? 'nothing'} to ${after ?? 'nothing'}.`;
  });
  return [...ofInterface, ...ofTypes];
}

/** Whether the step between two versions announces a break, as a new major does. Nothing if they are no semver. */
export function announcesBreak(
  older: string,
  newer: string,
  algorithm: string,
): boolean | undefined {
  const [from, to] = [readSemver(older), readSemver(newer)];
  if (algorithm !== 'semver' || from === undefined || to === undefined) return undefined;
  // Before 1.0, the second number plays that part.
  const significant = Number(from.numbers[0]) === 0 ? [0, 1] : [0];
  return significant.some((index) => Number(from.numbers[index]) !== Number(to.numbers[index]));
}
