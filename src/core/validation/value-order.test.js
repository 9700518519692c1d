import { UCUM } from '../../fhir/ucum.js';
import { compareValues } from './value-order.js';

const ucum = (value, code) => ({ value, system: UCUM, code });

test.each([
  [2, 10, -1],
  [1.5, 1.5, 0],
  ['9007199254740993', '9007199254740992', 1],
  ['2020', '2021-03-01', -1],
  ['2020-02', '2020-02-10', undefined],
  ['2020-02-10', '2020-02-10', 0],
  ['2020-02-11', '2020-02-10T23:00:00-05:00', 1],
  ['2020-02-10T23:00:00-05:00', '2020-02-11T01:00:00Z', 1],
  ['09:30:00', '09:30:00.000', 0],
  ['09:30:00', '10:00:00', -1],
  ['09:30:00', '2020', undefined],
  [3, '3', undefined],
  [ucum(1.1, 'kg'), ucum(1100, 'g'), 0],
  [ucum(900, 'g'), ucum(1, 'kg'), -1],
  [ucum(38, 'Cel'), ucum(98.6, '[degF]'), 1],
  [ucum(1, 'kg'), ucum(1, 'm'), undefined],
  [ucum(1, 'no unit'), ucum(1, 'm'), undefined],
  [ucum(1, '(('), ucum(1, 'constructor'), undefined],
  [{ value: 2, unit: 'pills' }, { value: 1, unit: 'pills' }, 1],
  [{ value: 2, unit: 'pills' }, { value: 1, unit: 'drops' }, undefined],
  [{ value: 2 }, ucum(1, 'm'), undefined],
  [{ value: 2, currency: 'EUR' }, { value: 1, currency: 'USD' }, undefined],
])('%j against %j is %s', (a, b, expected) => {
  expect(compareValues(a, b)).toBe(expected);
});
