import { greaterThan, lessThan } from 'cql-execution/lib/util/comparison.js';
import { EvaluationError, refuse } from '../../evaluation-error.js';
import {
  lineOf,
  nodeAt,
  nodesAt,
  operandTypesOf,
  resultTypeOf,
  textAt,
  type ElmNode,
} from '../../program/elm.js';
import { DecimalInterval } from '../../values/decimal-interval.js';
import { DECIMAL_STEP } from '../../values/decimals.js';
import { equal } from '../../values/equality.js';
import { shortText } from '../../values/text.js';
import { ANY, innerType, isSystem, type CqlType } from '../../values/types.js';
import {
  boundsOf,
  fromEngine,
  Interval,
  itemsOf,
  Quantity,
  Uncertainty,
  type Value,
} from '../../values/value.js';
import { andThen } from '../scope.js';
import { each, engineOperator, type Apply, type Operator, type Operators } from './operator.js';

const isFraction = (bound: Value) =>
  bound instanceof Quantity || (typeof bound === 'number' && !Number.isInteger(bound));

/** An interval that knows its point type, which its bounds do not always show. */
export function typedInterval(value: Value, pointType: CqlType): Value {
  if (!(value instanceof Interval)) return value;
  const bounds = boundsOf(value);
  const isDecimal = isSystem(pointType, 'Decimal') || bounds.some(isFraction);
  const name = pointType.kind === 'named' ? /^System\.(?!Any)(.*)/.exec(pointType.name) : null;
  return new (isDecimal ? DecimalInterval : Interval)(
    ...bounds,
    value.lowClosed,
    value.highClosed,
    name && `{urn:hl7-org:elm-types:r1}${name[1] ?? ''}`,
  );
}

function pointTypeOf(node: ElmNode): CqlType {
  const candidates = [innerType(resultTypeOf(node)), resultTypeOf(nodeAt(node, 'low'))];
  return candidates.find((type) => type !== ANY) ?? ANY;
}

const selector: Operator = (node) => {
  const pointType = pointTypeOf(node);
  const isConversion = node.lowClosedExpression !== undefined;
  const declared = [node.lowClosed !== false, node.highClosed !== false];
  return ([low = null, high = null, ...computed], environment) => {
    const [lowClosed, highClosed] = isConversion ? computed : declared;
    // This is how the compiler converts an interval, and here that interval was null.
    if (lowClosed === null) return null;
    const interval = new Interval(low, high, lowClosed === true, highClosed === true);
    // CQL makes this an error, but published measures rely on engines that let it pass.
    if (!isConversion && greaterThan(low, high) === true) {
      environment.warn(`${shortText(interval)} ends before it starts.`);
    }
    return typedInterval(interval, pointType);
  };
};

/** For operators in which cql-execution takes every bound to be closed and given. */
function closed(value: Value): Value {
  if (Array.isArray(value)) return value.map(closed);
  if (!(value instanceof Interval)) return value;
  const [low, high] = boundsOf(value.toClosed()).map((it) =>
    it instanceof Uncertainty ? null : it,
  );
  return new Interval(low, high, low !== null, high !== null);
}

const onClosed: Operator = (node) => {
  const apply = engineOperator(node);
  return (operands, environment) => apply(operands.map(closed), environment);
};

const collapse: Operator = (node) => {
  const apply = onClosed(node);
  const pointType = innerType(innerType(resultTypeOf(node)));
  return ([list = null, per = null], environment) => {
    const first = itemsOf(list).find((it) => it instanceof DecimalInterval);
    // Half a step more, so that binary error does not part two intervals that meet.
    const step = first && Object.assign(first.getPointSize(), { value: 1.5 * DECIMAL_STEP });
    return andThen(apply([list, per ?? step ?? null], environment), (result) =>
      Array.isArray(result) ? result.map((it) => typedInterval(it, pointType)) : null,
    );
  };
};

const expand: Operator = (node) => {
  const apply = engineOperator(node);
  const [operandType = ANY] = operandTypesOf(node);
  const isDecimal = [operandType, innerType(operandType)].some((it) =>
    isSystem(innerType(it), 'Decimal'),
  );
  return ([source = null, per], environment) => {
    if (source === null) return null;
    if (itemsOf(source).every((it) => it === null)) return [];
    if (isDecimal && per === null) return refuse('expand of Decimals with no per');
    // cql-execution changes the quantity that it is given.
    const step = per instanceof Quantity ? per.clone() : null;
    return andThen(apply([source, step], environment), (units) =>
      // One interval expands to points, and a list of them to intervals.
      Array.isArray(source) || !Array.isArray(units)
        ? units
        : units.map((unit) => (unit instanceof Interval ? boundsOf(unit)[0] : null)),
    );
  };
};

const pointFrom: Apply = ([interval]) => {
  if (!(interval instanceof Interval)) return null;
  const start = fromEngine(interval.start());
  const isPoint = equal(start, fromEngine(interval.end()));
  if (isPoint === false) throw new EvaluationError(`${shortText(interval)} is more than a point.`);
  return isPoint && start;
};

export function properlyContains(interval: Interval, point: Value, node: ElmNode): Value {
  const precision = textAt(node, 'precision')?.toLowerCase();
  const [low, high] = boundsOf(interval.toClosed());
  const sides = [lessThan(low, point, precision), lessThan(point, high, precision)] as Value[];
  return sides.includes(false) ? false : sides.every((side) => side === true) || null;
}

/** Expectations that were made with cql-execution may rest on its fault, so a failure needs this hint. */
export const notingNullIntervals =
  (operator: Operator): Operator =>
  (node) => {
    const apply = operator(node);
    const converted = nodesAt(node, 'operand').map((it) => it.lowClosedExpression !== undefined);
    if (!converted.includes(true)) return apply;
    return (operands, environment) => {
      if (operands.some((value, at) => value === null && converted[at])) {
        environment.warn(
          `An interval at line ${lineOf(node)} of its library is null, so nothing is in it or overlaps it. cql-execution, and so MADiE, takes it to cover all time.`,
        );
      }
      return apply(operands, environment);
    };
  };

export const INTERVAL_OPERATORS: Operators = {
  ...each('Start End Width Size Meets MeetsBefore MeetsAfter', engineOperator),
  ...each('Overlaps OverlapsBefore OverlapsAfter', notingNullIntervals(engineOperator)),
  ...each('Starts Ends', onClosed),
  Interval: selector,
  Collapse: collapse,
  Expand: expand,
  PointFrom: () => pointFrom,
};
