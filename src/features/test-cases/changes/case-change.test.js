import { caseChangeOf } from './case-change.js';

const population = (code, count) => ({ code: { coding: [{ code }] }, count });
const expecting = (...group) => ({ data: [], expected: { resourceType: 'MeasureReport', group } });

test('names each expectation that differs, by its group and stratum', () => {
  const groupWith = (count, ...observed) => ({
    population: observed.map((value) => population('measure-observation', value)),
    stratifier: [
      {
        code: [{ text: 'Age' }],
        stratum: [{ value: { text: 'true' }, population: [population('numerator', count)] }],
      },
    ],
  });
  const first = { population: [population('numerator', 1)] };
  expect(
    caseChangeOf('c', expecting(first, groupWith(1, 4, 5)), expecting(first, groupWith(0, 4))),
  ).toMatchObject({
    change: 'changed',
    changes: [],
    expectations: [
      { what: 'measure-observation (group 2)', before: '4, 5', after: '4' },
      { what: 'numerator (group 2, stratum Age = true)', before: '1', after: '0' },
    ],
  });
});

test('a change of a report that moves no count is still shown', () => {
  const withId = (id) => expecting({ id, population: [population('numerator', 1)] });
  expect(caseChangeOf('c', withId('a'), withId('b')).changes).toMatchObject(
    [{ before: { id: 'a' } }, { after: { id: 'b' } }].toReversed(),
  );
});

test('an expectation that is dropped is shown beside the changes to the data', () => {
  const born = (birthDate) => [{ resourceType: 'Patient', id: 'p', birthDate }];
  const expected = { resourceType: 'Parameters', parameter: [{ name: 'Old', valueBoolean: true }] };
  expect(caseChangeOf('c', { data: born('1950'), expected }, { data: born('1990') })).toMatchObject(
    {
      expectations: [{ what: 'Old', before: 'true', after: null }],
      changes: [{ path: 'Patient/p.birthDate', before: '1950', after: '1990' }],
    },
  );
});
