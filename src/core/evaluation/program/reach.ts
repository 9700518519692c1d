// What a definition refers to, as far as the ELM shows without running it.
import { childrenOf, type ElmDefinition, type ElmNode } from './elm.js';
import type { LinkedLibrary, Target } from './linked-program.js';

const REFERENCES = new Set(['ExpressionRef', 'FunctionRef', 'ParameterRef']);

const nodeLists = new WeakMap<ElmDefinition, ElmNode[]>();

/** The references and the sorted queries in a definition. */
function notableNodesOf(definition: ElmDefinition): ElmNode[] {
  let found = nodeLists.get(definition);
  if (found === undefined) {
    const within = (node: ElmNode): ElmNode[] => [node, ...childrenOf(node).flatMap(within)];
    found = within(definition).filter(({ type, sort }) => REFERENCES.has(type ?? '') || sort);
    nodeLists.set(definition, found);
  }
  return found;
}

function targetsOf(from: LinkedLibrary, node: ElmNode): Target[] {
  const library = node.libraryName === undefined ? from : from.includes.get(node.libraryName);
  if (library === undefined || node.sort) return [];
  const found =
    node.type === 'FunctionRef'
      ? library.elm.overloadsFor(node)
      : [
          library.elm[node.type === 'ParameterRef' ? 'parameters' : 'definitions'].get(
            node.name ?? '',
          ) ?? [],
        ].flat();
  return found.map((definition) => ({ library, definition }));
}

/** The starting points, then all definitions, functions and parameters that they refer to, nearest first. */
export function reachedFrom(starts: readonly Target[]): Target[] {
  const reached: Target[] = [];
  const seen = new Map<LinkedLibrary, Set<ElmDefinition>>();
  const add = (target: Target) => {
    const known = seen.get(target.library) ?? new Set();
    if (!known.has(target.definition)) reached.push(target);
    seen.set(target.library, known.add(target.definition));
  };
  starts.forEach(add);
  for (const { library, definition } of reached) {
    for (const node of notableNodesOf(definition)) targetsOf(library, node).forEach(add);
  }
  return reached;
}

/** Without a sort, the order of retrieved resources is only that of the data. */
export const reachesSort = (start: Target): boolean =>
  reachedFrom([start]).some(({ definition }) => notableNodesOf(definition).some((it) => it.sort));
