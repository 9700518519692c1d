import { quoted } from '../../../../fhir/finding.js';
import { ActionError, Unsupported, type Outcome } from '../results.js';

export type Value = string | number;

export interface Comparison {
  /** What was looked at, for the message. */
  subject: string;
  actual: readonly Value[];
  operator: string;
  expected: string | undefined;
}

const isNumber = (text: string) => /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text);
const isDate = (text: string) =>
  /^\d{4}-\d\d|^\w{3}, \d\d \w{3} \d{4}/.test(text) && !Number.isNaN(Date.parse(text));

/** The number 1.1 equals `1.10`, but the version "1.1" does not. */
const areEqual = (actual: Value, expected: string) =>
  typeof actual === 'number' && isNumber(expected)
    ? actual === Number(expected)
    : String(actual) === expected;

/** Not a number where one is a number or a date and the other is not. */
function order(a: string, b: string): number {
  if (isNumber(a) && isNumber(b)) return Number(a) - Number(b);
  if (isDate(a) || isDate(b)) return Date.parse(a) - Date.parse(b);
  if (isNumber(a) || isNumber(b)) return NaN;
  return a < b ? -1 : Number(a > b);
}

type Test = (actual: readonly Value[], expected: string) => boolean;

const each =
  (test: (value: Value, expected: string) => boolean): Test =>
  (actual, expected) =>
    actual.length > 0 && actual.every((value) => test(value, expected));
const isListed = (value: Value, list: string) =>
  list.split(',').some((item) => areEqual(value, item.trim()));
const equals: Test = (actual, expected) =>
  actual.length > 0 &&
  areEqual(actual.length === 1 ? (actual[0] ?? '') : actual.join(','), expected);
const contains: Test = (actual, expected) =>
  actual.some((value) => String(value).includes(expected));
const isEmpty: Test = (actual) => actual.every((value) => value === '');
const not =
  (test: Test): Test =>
  (actual, expected) =>
    !test(actual, expected);

const OPERATORS = new Map<string, [test: Test, words: string, takesValue?: false]>([
  ['equals', [equals, 'to be']],
  ['notEquals', [not(equals), 'not to be']],
  ['in', [each(isListed), 'to be one of']],
  ['notIn', [(actual, list) => !actual.some((value) => isListed(value, list)), 'to be none of']],
  [
    'greaterThan',
    [each((value, expected) => order(String(value), expected) > 0), 'to be greater than'],
  ],
  ['lessThan', [each((value, expected) => order(String(value), expected) < 0), 'to be less than']],
  ['contains', [contains, 'to contain']],
  ['notContains', [not(contains), 'not to contain']],
  ['empty', [isEmpty, 'to be empty', false]],
  ['notEmpty', [not(isEmpty), 'not to be empty', false]],
  ['eval', [(actual) => actual.join() === 'true', 'to be true', false]],
]);

export function compare({ subject, actual, operator, expected }: Comparison): Outcome {
  const [test, words, takesValue = true] = OPERATORS.get(operator) ?? [];
  if (test === undefined)
    throw new Unsupported(`The operator ${quoted(operator)} is not one of FHIR's.`);
  if (takesValue && expected === undefined)
    throw new ActionError(`The operator ${operator} needs a value to compare ${subject} with.`);
  const claim = `Expected ${subject} ${words ?? ''}${takesValue ? ` ${quoted(expected ?? '')}` : ''}`;
  const found = actual.length === 0 ? 'nothing' : quoted(actual.join(','));
  return test(actual, expected ?? '')
    ? { result: 'pass', message: `${claim}, and found ${found}.` }
    : { result: 'fail', message: `${claim}, but found ${found}.` };
}
