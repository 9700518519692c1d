import type { Conformance } from '../definitions/conformance.js';
import { constraintWithId, type Constraint } from './constraint-tree.js';

/** The elements of profiles whose constraints an element takes on, directly or through others. */
export function reusedBy(
  constraint: Constraint,
  conformance: Conformance,
  onMissing?: (canonical: string) => void,
): Constraint[] {
  if (constraint.reuses === undefined) return [];
  const chain = new Set([constraint]);
  for (const { reuses } of chain) {
    if (reuses === undefined) break;
    conformance.spend(1);
    const [profile] = conformance.editionsOf(reuses.profile);
    const next = profile && constraintWithId(profile.root, reuses.id);
    if (next !== undefined) chain.add(next);
    if (profile === undefined) onMissing?.(reuses.profile);
  }
  return [...chain].slice(1);
}
