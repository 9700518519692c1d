// List operators, with those that lists and intervals share.
import { EvaluationError } from '../../evaluation-error.js';
import { operandTypesOf, resultTypeOf } from '../../program/elm.js';
import { distinct, isSameItem, ValueBag } from '../../values/equality.js';
import { innerType } from '../../values/types.js';
import { Interval, itemsOf, type Value } from '../../values/value.js';
import { andThen } from '../scope.js';
import { notingNullIntervals, properlyContains, typedInterval } from './intervals.js';
import { each, engineOperator, type Operator, type Operators } from './operator.js';

const onList =
  (apply: (list: Value[], other: Value) => Value, ifNull: Value = null): Operator =>
  () =>
  ([list, other = null]) =>
    Array.isArray(list) ? apply(list, other) : ifNull;

/** Lists are ours, since items compare by our equality. Intervals are cql-execution's. */
const shared =
  (apply: (list: Value[], other: Value) => Value): Operator =>
  (node) => {
    const onIntervals = engineOperator(node);
    const pointType = innerType(resultTypeOf(node));
    return (operands, environment) => {
      const [list, other = null] = operands;
      if (Array.isArray(list)) return apply(list, other);
      return andThen(onIntervals(operands, environment), (it) => typedInterval(it, pointType));
    };
  };

/** `a in b` is `b contains a`. */
const mirrored =
  (type: string, operator: Operator): Operator =>
  (node) => {
    const apply = operator({ ...node, type });
    return (operands, environment) => apply(operands.toReversed(), environment);
  };

const has = (list: Value[], item: Value) => list.some((other) => isSameItem(item, other));

function sifted(list: Value[], other: Value, keepsCommon: boolean): Value[] {
  const others = new ValueBag(itemsOf(other));
  return distinct(list).filter((item) => others.has(item) === keepsCommon);
}

const hasAll = (list: Value[], other: Value) =>
  Array.isArray(other) ? sifted(other, list, false).length === 0 : null;

const contains = shared(has);
const includes = shared(hasAll);
const properlyIncludes = shared(
  (list, other) => hasAll(list, other) && list.length > itemsOf(other).length,
);

const properContains: Operator =
  (node) =>
  ([container, item = null]) => {
    if (Array.isArray(container)) return container.length > 1 && has(container, item);
    if (!(container instanceof Interval)) return false;
    return item === null ? null : properlyContains(container, item, node);
  };

const union: Operator = (node) => {
  const apply = shared((list, other) => distinct([...list, ...itemsOf(other)]))(node);
  const isOfLists = [resultTypeOf(node), ...operandTypesOf(node)].some((it) => it.kind === 'list');
  return ([a = null, b = null], environment) =>
    apply([isOfLists || Array.isArray(b) ? itemsOf(a) : a, b], environment);
};

function singletonFrom(list: Value[]): Value {
  if (list.length <= 1) return list[0] ?? null;
  throw new EvaluationError(`"singleton from" was given a list of ${list.length} items.`);
}

export const LIST_OPERATORS: Operators = {
  ...each('Indexer Slice Count AllTrue AnyTrue', engineOperator),
  Exists: onList((list) => list.some((item) => item !== null), false),
  First: onList((list) => list[0] ?? null),
  Last: onList((list) => list.at(-1) ?? null),
  SingletonFrom: onList(singletonFrom),
  Distinct: onList(distinct),
  Flatten: onList((lists) => lists.flatMap(itemsOf)),
  IndexOf: onList((list, item) =>
    item === null ? null : list.findIndex((other) => isSameItem(item, other)),
  ),
  ToList:
    () =>
    ([item = null]) =>
      item === null ? [] : [item],
  Length: (node) => {
    const ifNull = operandTypesOf(node)[0]?.kind === 'list' ? 0 : null;
    return ([it]) => (typeof it === 'string' || Array.isArray(it) ? it.length : ifNull);
  },
  Union: union,
  Except: shared((list, other) => sifted(list, other, false)),
  Intersect: shared((list, other) => (other === null ? null : sifted(list, other, true))),
  Contains: notingNullIntervals(contains),
  In: notingNullIntervals(mirrored('Contains', contains)),
  Includes: includes,
  IncludedIn: mirrored('Includes', includes),
  ProperIncludes: properlyIncludes,
  ProperIncludedIn: mirrored('ProperIncludes', properlyIncludes),
  ProperContains: properContains,
  ProperIn: mirrored('ProperContains', properContains),
};
