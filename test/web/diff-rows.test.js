import { labelOfFold, rowsOf } from '../../web/app/kinds/library/review/diff-rows.ts';

const cqlOf = (first, limit) => [first, '', 'define "Is Old":', '  Age', `    > ${limit}`, ''];
const BEFORE = cqlOf("library Ages version '1.0.0'", 65).join('\n');

test.each([
  ["library Ages version '1.1.0'", true],
  ["library Other version '1.1.0'", false],
  ["library Ages version '1.1.0' define Hidden: 1", false],
  ["include Ages version '1.1.0'", false],
])('in %s, it is %s that only the version has moved', (first, expected) => {
  const rows = rowsOf(BEFORE, cqlOf(first, 60).join('\n'));
  expect(rows.filter((row) => row.isChanged).map((row) => row.isVersionMove)).toEqual([
    expected,
    false,
  ]);
});

test('a fold says what it hides, and names a definition that it cuts off', () => {
  const lines = cqlOf("library Ages version '1.1.0'", 60);
  const rows = rowsOf(BEFORE, lines.join('\n'));
  expect([labelOfFold(rows.slice(0, 2), lines), labelOfFold(rows.slice(1, 4), lines)]).toEqual([
    'Show 2 lines, where only the version differs',
    'Show 3 unchanged lines · Below: "Is Old"',
  ]);
});
