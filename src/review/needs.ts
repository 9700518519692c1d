import type { StoredResource } from '../artifacts/stored-resource.js';
import type { Closure, Dependency } from '../dependencies/dependency.js';
import { CONFORMS_TO } from '../dependencies/edge.js';

/** An artifact works without the profiles that it claims to conform to. */
export const isNeeded = ({ followed, relation }: Dependency): boolean =>
  followed && relation !== CONFORMS_TO;

/** The part of a closure that one of its members leads to. */
export function neededBy(member: StoredResource, { dependencies }: Closure): Dependency[] {
  const bySource = new Map<number, Dependency[]>();
  for (const dependency of dependencies.filter(isNeeded)) {
    const known = bySource.get(dependency.source.key);
    if (known === undefined) bySource.set(dependency.source.key, [dependency]);
    else known.push(dependency);
  }
  const reached = new Set([member.key]);
  for (const key of reached)
    for (const { artifact } of bySource.get(key) ?? []) if (artifact) reached.add(artifact.key);
  return [...reached].flatMap((key) => bySource.get(key) ?? []);
}
