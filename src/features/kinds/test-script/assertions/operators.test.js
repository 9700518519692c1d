import { ActionError, Unsupported } from '../results.js';
import { compare } from './operators.js';

const resultOf = (actual, operator, expected) =>
  compare({ subject: 'it', actual, operator, expected }).result;

test.each([
  [[1.1], 'equals', '1.10', 'pass'],
  [['1.1'], 'equals', '1.10', 'fail'],
  [[], 'equals', '', 'fail'],
  [[], 'notEquals', 'a', 'pass'],
  [[201], 'in', '200, 201', 'pass'],
  [[], 'in', '200', 'fail'],
  [['a', 'b'], 'notIn', 'b,c', 'fail'],
  [['10'], 'greaterThan', '9', 'pass'],
  [['abc'], 'greaterThan', '9', 'fail'],
  [['2026-01-01T12:00:00+05:00'], 'lessThan', '2026-01-01T08:00:00Z', 'pass'],
  [['one', 'two'], 'contains', 'tw', 'pass'],
  [[''], 'empty', undefined, 'pass'],
  [['true', 'true'], 'eval', undefined, 'fail'],
])('%j %s %j: %s', (actual, operator, expected, result) => {
  expect(resultOf(actual, operator, expected)).toBe(result);
});

test('an unknown operator, or one without its value, never passes', () => {
  expect(() => resultOf(['a'], 'resembles', 'a')).toThrow(Unsupported);
  expect(() => resultOf(['a'], 'notEquals')).toThrow(ActionError);
});
