import type { StoredResource } from '../artifacts/stored-resource.js';
import { isReleased } from '../versioning/status.js';
import type { GraphNode } from './graph.repository.js';
import type { Question } from './holdings.js';
import { VersionRules } from './version-rules.js';

/**
 * The rules inside an artifact: those from above, then its own. A release and a collection are the
 * manifest of all below them, and a bare url that leads back to an artifact means that version.
 */
export function rulesWithin(
  source: StoredResource,
  node: GraphNode,
  above: VersionRules,
): VersionRules {
  const { url, version } = source;
  const own = isReleased(source) || node.isCollection ? node.layers : [];
  const rules = above.over(
    ...(url === null ? [] : [[{ kind: 'default', url, version } as const]]),
    ...own,
  );
  return node.isTraced && isReleased(source) ? rules.sealed() : rules;
}

/** Pins choose what is used. They have no say in what is only cited. */
export const questionsOf = (
  source: StoredResource,
  { edges }: GraphNode,
  rules: VersionRules,
): Question[] =>
  edges.map((edge) => ({ source, edge, rules: edge.followed ? rules : VersionRules.NONE }));
