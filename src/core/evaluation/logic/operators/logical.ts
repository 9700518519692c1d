import { EvaluationError } from '../../evaluation-error.js';
import { equal, equivalent } from '../../values/equality.js';
import type { Value } from '../../values/value.js';
import { equivalentValueSets } from './membership.js';
import { each, engineOperator, type Operators } from './operator.js';

const not = (value: Value): Value => (value === null ? null : !value);

const combined = (operands: Value[], decisive: boolean): Value =>
  operands.includes(decisive) ? decisive : operands.includes(null) ? null : !decisive;

export const LOGICAL_OPERATORS: Operators = {
  ...each('Xor Implies IsTrue IsFalse Less LessOrEqual Greater GreaterOrEqual', engineOperator),
  // Both sides are always evaluated, so that coverage does not depend on their order.
  And: () => (operands) => combined(operands, false),
  Or: () => (operands) => combined(operands, true),
  Not: () => (operands) => not(operands[0] ?? null),
  IsNull: () => (operands) => operands[0] === null,
  Equal: () => (operands) => equal(operands[0] ?? null, operands[1] ?? null),
  NotEqual: () => (operands) => not(equal(operands[0] ?? null, operands[1] ?? null)),
  Equivalent:
    () =>
    ([a = null, b = null], environment) =>
      equivalentValueSets(a, b, environment) ?? equivalent(a, b),
  Message:
    () =>
    ([source = null, condition, code, severity, message], environment) => {
      if (condition !== true) return source;
      const text = [code, message].filter((part) => typeof part === 'string').join(': ');
      const level = typeof severity === 'string' ? severity.toLowerCase() : '';
      if (level === 'error') throw new EvaluationError(`The CQL raised an error: ${text}`);
      if (level === 'warning') environment.warn(`The CQL raised a warning: ${text}`);
      return source;
    },
};
