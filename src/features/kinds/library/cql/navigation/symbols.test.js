import { inScopeOf } from './expressions.js';
import { CqlSymbols } from './symbols.js';

const COMMON = new CqlSymbols(`library Common
  valueset "Visits": 'http://example.org/visits'
  define "Shared": 1
  define private "Hidden": 1
  define function plain(x Integer): x
  define fluent function twice(x Integer): x * 2
  define fluent function twice(x Integer, y Choice<Integer, String>): x * 2`);
const OTHER = new CqlSymbols('library Other define fluent function twice(x String): x + x');
const INCLUDED = new Map([
  ['C', COMMON],
  ['Other', OTHER],
]);

const HEADER = `library Main version '1'
  include example.org.Common version '1' called C
  include Other
  codesystem "LOINC": 'http://loinc.org'
  private valueset "VS": 'http://example.org/vs' version '2'
  code "Pulse": '8867-4' from "LOINC" display 'Pulse'
  parameter Period Interval<DateTime>
  context Patient
  define A: 1
  define B: 2
  define "Encounter": 3
  define function F(x Integer): x
`;

/** What the names of the last definition mean, with `|` between the candidates of one. */
function meaningsIn(definition) {
  const symbols = new CqlSymbols(HEADER + definition);
  return symbols.mentions
    .filter(({ within }) => within === symbols.declarations.at(-1))
    .map((mention) =>
      symbols
        .meaningsOf(mention, INCLUDED)
        .map(({ include, declaration }) => [include, declaration.name].filter(Boolean).join('.'))
        .join('|'),
    )
    .filter(Boolean)
    .join(' ');
}

test('every kind of declaration is read, with its lines and what it asks the binder for', () => {
  const symbols = new CqlSymbols(HEADER.replaceAll('\n', '\r\n'));
  expect(
    symbols.declarations.map(({ kind, name, start, target }) =>
      [symbols.lineAt(start), kind, name, target].join(' ').trim(),
    ),
  ).toEqual([
    '2 include C example.org.Common|1',
    '3 include Other Other',
    '4 codesystem LOINC http://loinc.org',
    '5 valueset VS http://example.org/vs|2',
    '6 code Pulse',
    '7 parameter Period',
    '9 expression A',
    '10 expression B',
    '11 expression Encounter',
    '12 function F',
  ]);
  expect(symbols.mentions.map(({ name, within }) => [within.name, name])).toEqual([
    ['Pulse', 'LOINC'],
  ]);
});

test.each([
  ['plain, quoted and ticked names', 'A + "B" + `A`', 'A B A'],
  ['comments and strings', `'A' // A\n + /* "B" */ 'it\\'s "B"'`, ''],
  ['members, labels and times', 'Tuple { A: B.A, B: @T12 }."B"', 'B'],
  ['types', '(B as Encounter) is List<Encounter> or Encounter { id: A } is null', 'B A'],
  ['a retrieve', '[Encounter: A in "VS"] union [Encounter: C."Visits"]', 'VS C C.Visits'],
  ['an index and an interval', 'B[A] in Interval[A, B]', 'B A A B'],
  ['a comparison with `as`', 'start of Period same day as A', 'Period A'],
  ['an alias', '"B" A where A > B', 'B B'],
  ['an alias of the same name', 'A A return A', 'A'],
  ['the end of a query', '(B A return A) union A', 'B A'],
  ['the next argument', 'Coalesce(B A where A > 0, A)', 'B A'],
  ['branches', 'if exists B A where A then A else case when B A then A else A end', 'B A B A A'],
  ['several sources', 'from Period A, Period B return A + B', 'Period Period'],
  ['`let`', 'Period P let A: A + B, B: A return A + B', 'Period A B'],
  ['`with`', 'B X with B A such that A = X where A', 'B B A'],
  ['`aggregate`', 'B X aggregate A starting (1): A + X', 'B'],
  ['`sort`', 'B X sort by A', 'B'],
  ['an alias that hides an include', 'B C return C."Shared"', 'B'],
  ['what an include keeps private', 'C."Shared" + C."Hidden"', 'C C.Shared C'],
  ['calls, by their arity', 'F(Max({ A, B })) + F(1, 2) + F + A()', 'F A B'],
  ['fluent calls', 'A.twice(1) + A.plain() + A.twice()', 'A C.twice A A C.twice|Other.twice'],
])('names are read through %s', (_, expression, meanings) => {
  expect(meaningsIn(`define Last: ${expression}`)).toBe(meanings);
});

test('an operand hides a definition, and its type is no mention', () => {
  expect(meaningsIn('define function G(A Encounter, code Code) returns Encounter: A + B')).toBe(
    'B',
  );
});

test('every beginning of a text can be read, and keeps what it has declared', () => {
  const cql = `${HEADER}define Last: [Encounter: "VS"] E let x: (E as List<A>) return C.plain('x')`;
  const counts = [...cql].map((_, end) => new CqlSymbols(cql.slice(0, end)).declarations.length);
  expect([counts[0], counts.at(-1)]).toEqual([0, 11]);
});

test.each([
  ['A', ['A']],
  ['"F"', ['F']],
  ['Main.A and not C."Shared"', ['A', 'C', 'Shared']],
  ["Absent and 'A'", []],
])('the criterion %s names %j', (text, names) => {
  const symbols = new CqlSymbols(HEADER);
  const meanings = symbols
    .mentionsInExpression(text)
    .flatMap((it) => symbols.meaningsOf(it, INCLUDED));
  expect(meanings.map(({ declaration }) => declaration.name)).toEqual(names);
});

test("an expression is read in its own Library, or else its group's before its Measure's", () => {
  const path = 'Measure.group[1].population[0].criteria';
  const places = [
    'Measure.library[0]',
    'Measure.group[0].library[0]',
    'Measure.group[1].library[0]',
    `${path}.reference`,
  ];
  const scopeOf = (hasReference) =>
    inScopeOf(
      { path, hasReference },
      places.map((it) => ({ path: it })),
    ).map((it) => it.path);
  expect(scopeOf(false)).toEqual([places[2], places[0]]);
  expect(scopeOf(true)).toEqual([places[3]]);
});
