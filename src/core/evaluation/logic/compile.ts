// Turns ELM into functions. A type of node that is not listed here is refused when it is reached.
import './engine-patches.js';
import { messageOf } from '../../../fhir/errors.js';
import { LocatedError, refuse } from '../evaluation-error.js';
import { clauseNodesOf, isFalsyConstant } from '../program/clauses.js';
import { lineOf, nodeAt, nodesAt, type ElmDefinition, type ElmNode } from '../program/elm.js';
import type { Target } from '../program/linked-program.js';
import type { Value } from '../values/value.js';
import { CONDITIONAL_FORMS } from './forms/conditionals.js';
import { QUERY_FORMS } from './forms/query.js';
import { REFERENCE_FORMS } from './forms/references.js';
import { retrieve } from './forms/retrieve.js';
import { SELECTOR_FORMS } from './forms/selectors.js';
import { ARITHMETIC_OPERATORS } from './operators/arithmetic.js';
import { CAST_OPERATORS } from './operators/casts.js';
import { CONVERSION_OPERATORS } from './operators/conversions.js';
import { DATE_OPERATORS } from './operators/dates.js';
import { INTERVAL_OPERATORS } from './operators/intervals.js';
import { LIST_OPERATORS } from './operators/lists.js';
import { LOGICAL_OPERATORS } from './operators/logical.js';
import { MEMBERSHIP_OPERATORS } from './operators/membership.js';
import { operandMembersOf, type Operator } from './operators/operator.js';
import { STRING_OPERATORS } from './operators/strings.js';
import {
  andThen,
  evaluateAll,
  type Compile,
  type Evaluate,
  type Form,
  type Scope,
} from './scope.js';

/** ELM leaves out the type of these operands, as they can have only one. */
const IMPLIED_TYPES: Record<string, string | undefined> = {
  valueset: 'ValueSetRef',
  codesystem: 'CodeSystemRef',
};

function operandsOf(node: ElmNode): (ElmNode | undefined)[] {
  const named = operandMembersOf(node)?.map((member) => {
    const operand = nodeAt(node, member);
    return operand?.type === undefined
      ? operand && { ...operand, type: IMPLIED_TYPES[member] }
      : operand;
  });
  return named ?? nodesAt(node, 'operand');
}

const formOf =
  (operator: Operator): Form =>
  (node, compile) => {
    const apply = operator(node);
    const operands = operandsOf(node).map(compile);
    return (scope) =>
      andThen(evaluateAll(operands, scope), (values) => apply(values, scope.environment));
  };

const FORMS = new Map<string, Form>([
  ...Object.entries({
    ...CONDITIONAL_FORMS,
    ...QUERY_FORMS,
    ...REFERENCE_FORMS,
    ...SELECTOR_FORMS,
  }),
  ['Retrieve', retrieve],
  ...Object.entries({
    ...ARITHMETIC_OPERATORS,
    ...CAST_OPERATORS,
    ...CONVERSION_OPERATORS,
    ...DATE_OPERATORS,
    ...INTERVAL_OPERATORS,
    ...LIST_OPERATORS,
    ...LOGICAL_OPERATORS,
    ...MEMBERSHIP_OPERATORS,
    ...STRING_OPERATORS,
  }).map(([type, operator]) => [type, formOf(operator)] as const),
]);

const isTruthy = (value: Value): boolean =>
  value !== null && value !== false && !(Array.isArray(value) && value.length === 0);

/** Says where an error arose, and records a clause as covered. */
function watched(evaluate: Evaluate, node: ElmNode, definition: ElmDefinition): Evaluate {
  const clause = clauseNodesOf(definition).has(node) ? node.locator : undefined;
  const isAlwaysCovered = isFalsyConstant(node);
  const record = (value: Value, { covered }: Scope) => {
    if (clause !== undefined && (isAlwaysCovered || isTruthy(value))) covered.add(clause);
    return value;
  };
  const fail = (error: unknown, { library }: Scope): never => {
    if (error instanceof LocatedError) throw error;
    const line = lineOf(node.locator === undefined ? definition : node);
    const place = `In ${library.name}, "${definition.name}", line ${line}`;
    throw new LocatedError(`${place}: ${messageOf(error)}`);
  };
  return (scope) => {
    try {
      const result = evaluate(scope);
      if (!(result instanceof Promise)) return record(result, scope);
      return result.then(
        (value) => record(value, scope),
        (error: unknown) => fail(error, scope),
      );
    } catch (error) {
      return fail(error, scope);
    }
  };
}

function compileBody({ library, definition }: Target): Evaluate {
  const body = definition.expression ?? nodeAt(definition, 'default');
  if (definition.external === true) {
    return () => refuse(`the external function "${definition.name}"`);
  }
  // An error inside FHIRHelpers is reported where the author's CQL calls it.
  const isWatched = !library.elm.isHelpers;
  const compile: Compile = (node) => {
    if (node === undefined) return () => null;
    const type = node.type ?? 'with no name';
    const evaluate = FORMS.get(type)?.(node, compile) ?? (() => refuse(`the operator ${type}`));
    const hasPlace = node.locator !== undefined || node === body;
    return isWatched && hasPlace ? watched(evaluate, node, definition) : evaluate;
  };
  return compile(body);
}

const bodies = new WeakMap<ElmDefinition, Evaluate>();

/** The body of a definition or a function, or a parameter's default. It is compiled on first use. */
export function bodyOf(target: Target): Evaluate {
  let body = bodies.get(target.definition);
  if (body === undefined) bodies.set(target.definition, (body = compileBody(target)));
  return body;
}
