import { EvaluationError, refuse } from '../../evaluation-error.js';
import {
  boundaryFields,
  dateOf,
  dateTimeOf,
  fieldsOf,
  isRealTime,
  timeOf,
} from '../../values/time.js';
import { DateTime, isTemporal, type Value } from '../../values/value.js';
import { each, engineOperator, type Operator, type Operators } from './operator.js';

/** For each precision that CQL counts in digits, how many fields there are from the year down. */
const DATE_FIELDS: Record<number, number> = { 4: 1, 6: 2, 8: 3 };
const DATE_TIME_FIELDS: Record<number, number> = { ...DATE_FIELDS, 10: 4, 12: 5, 14: 6, 17: 7 };
const TIME_FIELDS: Record<number, number> = { 2: 4, 4: 5, 6: 6, 9: 7 };

function checkedFields(operands: Value[], before: number[] = []): (number | null)[] {
  const fields = operands.map((it) =>
    it === null || typeof it === 'number' ? it : refuse('a time from an uncertain number'),
  );
  if (isRealTime([...before, ...fields])) return fields;
  const given = fields.slice(0, fields.findLastIndex((field) => field !== null) + 1);
  throw new EvaluationError(`There is no date or time (${given.map(String).join(', ')}).`);
}

const boundary =
  (end: 'low' | 'high'): Operator =>
  (node) =>
  ([value = null, precision]) => {
    if (value === null) return null;
    if (!isTemporal(value)) {
      return refuse(`${node.type ?? ''} of a Decimal, whose trailing zeros it does not keep`);
    }
    const hasTime = value instanceof DateTime;
    const counts = hasTime ? (value.isTime() ? TIME_FIELDS : DATE_TIME_FIELDS) : DATE_FIELDS;
    const count = typeof precision === 'number' ? counts[precision] : Object.values(counts).at(-1);
    if (count === undefined) return null;
    const fields = boundaryFields(fieldsOf(value), count, end);
    return hasTime ? dateTimeOf(fields, value.timezoneOffset) : dateOf(fields);
  };

export const DATE_OPERATORS: Operators = {
  ...each(
    `Now Today TimeOfDay DateTimeComponentFrom DateFrom TimeFrom TimezoneOffsetFrom
    DifferenceBetween DurationBetween CalculateAge CalculateAgeAt
    SameAs SameOrAfter SameOrBefore Before After`,
    engineOperator,
  ),
  TimezoneFrom: (node) => engineOperator({ ...node, type: 'TimezoneOffsetFrom' }),
  Date: () => (operands) => (operands[0] === null ? null : dateOf(checkedFields(operands))),
  Time: () => (operands) =>
    operands[0] === null ? null : timeOf(checkedFields(operands, [1, 1, 1])),
  DateTime: () => (operands) => {
    const offset = typeof operands[7] === 'number' ? operands[7] : 0;
    return operands[0] === null ? null : dateTimeOf(checkedFields(operands.slice(0, 7)), offset);
  },
  LowBoundary: boundary('low'),
  HighBoundary: boundary('high'),
  Precision: (node) => {
    const apply = engineOperator(node);
    return (operands, environment) =>
      typeof operands[0] === 'number'
        ? refuse('the Precision of a Decimal, whose trailing zeros it does not keep')
        : apply(operands, environment);
  },
};
