// Which ELM nodes are clauses, for coverage.
import type { Clause } from '../../../contract/test-results.js';
import type { ReachableClauses } from '../case-result.js';
import { childrenOf, nodeAt, nodesAt, type ElmDefinition, type ElmNode } from './elm.js';
import type { LinkedLibrary, LinkedProgram, Target } from './linked-program.js';
import { reachedFrom } from './reach.js';

/** They have a place in the text, and no value. */
const NOT_EXPRESSIONS = new Set(['ByDirection', 'ByColumn', 'ByExpression']);
/** Their parts are constants that are never evaluated by themselves. */
const CONSTANTS = new Set(['Code', 'Concept', 'Ratio']);

const NEGATED_IN_TEXT = new Set(['IsNull', 'IsTrue', 'IsFalse', 'Equal', 'Equivalent']);

const clauseLists = new WeakMap<ElmDefinition, Set<ElmNode>>();

const uncast = (node: ElmNode): ElmNode =>
  node.type === 'As' ? uncast(nodeAt(node, 'operand') ?? {}) : node;

/** `false`, `null` and `{}` can never be truthy, so they are covered once they are evaluated. */
export function isFalsyConstant(node: ElmNode): boolean {
  const inner = uncast(node);
  return (
    inner.type === 'Null' ||
    (inner.type === 'Literal' && inner.value === 'false') ||
    (inner.type === 'List' && nodesAt(inner, 'element').length === 0)
  );
}

/** A case that reaches it is errored, so none can cover it. */
function alwaysRaises(node: ElmNode): boolean {
  const inner = uncast(node);
  return (
    inner.type === 'Message' &&
    nodeAt(inner, 'condition')?.value === 'true' &&
    nodeAt(inner, 'severity')?.value === 'Error'
  );
}

const endOf = ({ locator }: ElmNode) => locator?.split('-').at(-1);

/** The compiler writes `is not null` and `!=` as a Not around their opposite, which the author never wrote. */
const impliedOppositeIn = (node: ElmNode): ElmNode | undefined =>
  nodesAt(node, 'operand').find(
    (it) => node.type === 'Not' && NEGATED_IN_TEXT.has(it.type ?? '') && endOf(it) === endOf(node),
  );

/** Where nested nodes have the same text, as `Not(IsNull(x))` has, the outermost is the clause. */
export function clauseNodesOf(definition: ElmDefinition): ReadonlySet<ElmNode> {
  const known = clauseLists.get(definition);
  if (known !== undefined) return known;
  const clauses = new Set<ElmNode>();
  const visit = (node: ElmNode, enclosing: string | undefined): void => {
    const { type, locator } = node;
    if (alwaysRaises(node)) return;
    const isLocated = type !== undefined && locator !== undefined && !NOT_EXPRESSIONS.has(type);
    if (isLocated && locator !== enclosing) clauses.add(node);
    if (CONSTANTS.has(type ?? '')) return;
    const opposite = impliedOppositeIn(node);
    // After `where`, the two do not have the same text.
    if (opposite) visit(opposite, opposite.locator);
    else for (const child of childrenOf(node)) visit(child, isLocated ? locator : enclosing);
  };
  // A `context` line makes a definition, whose nodes have the place of that line.
  if (definition.expression) visit(definition.expression, definition.locator);
  clauseLists.set(definition, clauses);
  return clauses;
}

function clauseAt(locator: string): Clause {
  const [line = 1, column = 1, endLine = line, endColumn = column] = locator
    .split(/[:-]/)
    .map(Number);
  return { line, column, endLine, endColumn };
}

const inTextOrder = (a: Clause, b: Clause): number =>
  a.line - b.line || a.column - b.column || b.endLine - a.endLine || b.endColumn - a.endColumn;

/** The clauses that a case could reach from some starting points. */
export class ClauseIndex {
  private static readonly kept = new WeakMap<LinkedProgram, Map<string, ClauseIndex>>();
  private readonly locators = new Map<LinkedLibrary, string[]>();

  private constructor({ libraries }: LinkedProgram, starts: readonly Target[]) {
    const reached = reachedFrom(starts);
    for (const library of libraries.filter(({ elm }) => !elm.isHelpers)) {
      const locators = reached
        .filter((target) => target.library === library)
        .flatMap(({ definition }) => [...clauseNodesOf(definition)])
        .flatMap(({ locator }) => locator ?? []);
      const sorted = [...new Set(locators)].sort((a, b) => inTextOrder(clauseAt(a), clauseAt(b)));
      if (sorted.length > 0) this.locators.set(library, sorted);
    }
  }

  static of(program: LinkedProgram, starts: readonly Target[]): ClauseIndex {
    const indexes = this.kept.get(program) ?? new Map<string, ClauseIndex>();
    const key = JSON.stringify(
      starts.map(({ library, definition }) => [library.id, definition.name, definition.locator]),
    );
    const index = indexes.get(key) ?? new ClauseIndex(program, starts);
    this.kept.set(program, indexes.set(key, index));
    return index;
  }

  list(): ReachableClauses[] {
    return [...this.locators].map(([{ id }, locators]) => ({
      library: id,
      clauses: locators.map(clauseAt),
    }));
  }

  /** Turns the locators that a case covered into positions in `list()`. */
  positionsOf(covered: ReadonlyMap<LinkedLibrary, Set<string>>): Record<string, number[]> {
    return Object.fromEntries(
      [...this.locators].map(([library, locators]) => {
        const hit = covered.get(library);
        return [library.id, locators.flatMap((locator, at) => (hit?.has(locator) ? at : []))];
      }),
    );
  }
}
