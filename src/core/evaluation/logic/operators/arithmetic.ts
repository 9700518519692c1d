import { refuse } from '../../evaluation-error.js';
import { resultTypeOf, type ElmNode } from '../../program/elm.js';
import { MAX_DECIMAL, stepped } from '../../values/decimal-interval.js';
import { rounded, withoutBinaryError } from '../../values/decimals.js';
import { shortText } from '../../values/text.js';
import { isSystem } from '../../values/types.js';
import {
  amountOf,
  DateTime,
  isTemporal,
  itemsOf,
  Quantity,
  Uncertainty,
  unitOf,
  type Value,
} from '../../values/value.js';
import { andThen } from '../scope.js';
import {
  each,
  engineOperator,
  nullIfAnyNull,
  type Apply,
  type Operator,
  type Operators,
} from './operator.js';

export const isInteger = (value: number): boolean => value >= -(2 ** 31) && value < 2 ** 31;

export const checkedLong = (value: number): number =>
  Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : refuse('a Long beyond 2^53');

const sizeOf = (value: Value): number =>
  Math.abs(typeof value === 'number' ? value : value instanceof Quantity ? amountOf(value) : 0);

/** Holds a result to the range of its type, and takes off the error of binary arithmetic. */
function tidied(node: ElmNode, apply: Apply): Apply {
  const type = resultTypeOf(node);
  const [toInteger, toLong] = [isSystem(type, 'Integer'), isSystem(type, 'Long')];
  // Only where numbers cancel out is the error in proportion to the operands, not the result.
  const cancels = /^(Add|Subtract|Modulo|Sum|Avg|Median)$/.test(node.type ?? '');
  return (operands, environment) =>
    andThen(apply(operands, environment), (result) => {
      const terms = cancels ? operands.flat() : [];
      const magnitude = terms.reduce<number>((sum, term) => sum + sizeOf(term), 0);
      if (result instanceof Quantity) {
        return new Quantity(withoutBinaryError(amountOf(result), magnitude), result.unit);
      }
      if (typeof result !== 'number') return result;
      if (!(Math.abs(result) <= MAX_DECIMAL) || (toInteger && !isInteger(result))) return null;
      return withoutBinaryError(toLong ? checkedLong(result) : result, magnitude);
    });
}

const tidy: Operator = (node) => tidied(node, engineOperator(node));

/** cql-execution would take an uncertain duration for NaN or for text. */
const onCertainValues =
  (operator: Operator): Operator =>
  (node) => {
    const apply = operator(node);
    return (operands, environment) => {
      const uncertain = operands.flat().find((it) => it instanceof Uncertainty);
      if (uncertain === undefined) return apply(operands, environment);
      return refuse(
        `${node.type ?? ''} of a value that is only known to be ${shortText(uncertain)}`,
      );
    };
  };

/** A date moves by whole units above seconds, and a Time wraps around at midnight. */
const addition: Operator = (node) => {
  const apply = tidy(node);
  return (operands, environment) => {
    const [time = null, duration] = operands;
    if (!isTemporal(time) || !(duration instanceof Quantity)) return apply(operands, environment);
    const unit = unitOf(duration);
    const amount = /^(s|seconds?)$/.test(unit)
      ? amountOf(duration)
      : Math.trunc(amountOf(duration));
    if (!(time instanceof DateTime && time.isTime())) {
      return apply([time, new Quantity(amount, unit)], environment);
    }
    const onSomeDay = Object.assign(time.copy(), { year: 2000, timezoneOffset: 0 });
    return andThen(apply([onSomeDay, new Quantity(amount, unit)], environment), (moved) =>
      moved instanceof DateTime ? moved.getTime() : null,
    );
  };
};

const wholeQuotient = (a: number, b: number) => Math.trunc(withoutBinaryError(a / b, 0));

const division = (divide: (a: number, b: number) => number): Operator =>
  onCertainValues((node) =>
    tidied(
      node,
      nullIfAnyNull(([a, b]) => {
        if (typeof a === 'number' && typeof b === 'number') return b === 0 ? null : divide(a, b);
        if (!(a instanceof Quantity && b instanceof Quantity) || unitOf(a) !== unitOf(b)) {
          return refuse('div or mod of quantities in different units');
        }
        return amountOf(b) === 0 ? null : new Quantity(divide(amountOf(a), amountOf(b)), a.unit);
      }),
    ),
  );

const neighbour =
  (direction: 1 | -1): Operator =>
  (node) => {
    const type = resultTypeOf(node);
    if (isSystem(type, 'Decimal') || isSystem(type, 'Quantity')) {
      return ([point = null]) => stepped(point, direction);
    }
    if (!isSystem(type, 'Long')) return engineOperator(node);
    return ([point]) => (typeof point === 'number' ? checkedLong(point + direction) : null);
  };

/** cql-execution fails on a list of nothing but nulls. */
const aggregate = onCertainValues((node) => {
  const apply = tidy(node);
  const changesUnit = /^(Product|Variance|PopulationVariance)$/.test(node.type ?? '');
  return ([list = null], environment) => {
    const items = itemsOf(list).filter((item) => item !== null);
    if (changesUnit && items[0] instanceof Quantity) refuse(`${node.type ?? ''} of quantities`);
    if (items.length === 0) return null;
    // It gives all the modes where there are several.
    return andThen(apply([items], environment), (result) => itemsOf(result)[0] ?? null);
  };
});

const extreme: Operator = (node) =>
  String(node.valueType).endsWith('}Long')
    ? () => refuse('a Long beyond 2^53')
    : engineOperator(node);

export const ARITHMETIC_OPERATORS: Operators = {
  ...each('Multiply Divide', tidy),
  ...each('Abs Negate Ceiling Floor Truncate Ln Exp Log Power', onCertainValues(tidy)),
  ...each('Sum Avg Median Mode Product GeometricMean Min Max', aggregate),
  ...each('StdDev PopulationStdDev Variance PopulationVariance', aggregate),
  ...each('MinValue MaxValue', extreme),
  Add: addition,
  Subtract: addition,
  TruncatedDivide: division(wholeQuotient),
  Modulo: division((a, b) => a - b * wholeQuotient(a, b)),
  Successor: neighbour(1),
  Predecessor: neighbour(-1),
  Round: onCertainValues(
    () =>
      ([value, places]) =>
        typeof value === 'number' ? rounded(value, typeof places === 'number' ? places : 0) : null,
  ),
};
