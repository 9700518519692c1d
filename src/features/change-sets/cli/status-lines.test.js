import { gateLines } from './print-gates.js';
import { statusLines } from './status-lines.js';

const CHANGE_SET = {
  name: 'change set 7',
  argument: '7',
  page: 'http://host/change-sets/7',
  changeSet: 7,
};
const ARTIFACT = { name: 'http://x/A|1', argument: "'http://x/A|1'", page: 'http://host/a' };

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const place = (fields) => ({
  message: 'Wrong.',
  member: null,
  file: null,
  line: null,
  column: null,
  ...fields,
});
const problem = (fields) => ({
  rule: 'cardinality',
  count: 1,
  message: 'Wrong.',
  waivable: true,
  places: [place()],
  ...fields,
});
const gate = (name, problems = [], waived = []) => ({
  name,
  met: problems.length === 0,
  message: 'Fine.',
  problems,
  waived,
});
const member = (change, name) => ({ canonical: `http://x/${name}|2`, type: 'Library', change });
const report = (fields) => ({
  title: 'Invented',
  state: 'editing',
  members: [member('changed', 'A')],
  gates: [gate('validity')],
  ...{ warnings: [], externals: [], externalReferences: [], waivers: [], approvals: [] },
  ...fields,
});

describe('gates', () => {
  test('each problem has its count and its rule, and the way to waive is told once', () => {
    const gates = [
      gate('threads'),
      gate(
        'validity',
        [problem({ count: 600 }), problem({ rule: 'exp-1' })],
        [problem({ rule: 'type', count: 2 })],
      ),
    ];
    expect(gateLines(gates, { changeSet: 7 })).toEqual([
      '✓ threads: Fine.',
      '✗ validity: 2 problems',
      '    600 × cardinality: Wrong.',
      '    1 × exp-1: Wrong.',
      '    Waived: 2 × type',
      '',
      'Mend these, or have a reviewer waive them: cardinality, exp-1',
      '    canonry waive 7 --rule cardinality --reason "…"',
    ]);
  });

  test('what cannot be waived gets no such advice', () => {
    const gates = [gate('dependencies', [problem({ waivable: false })])];
    expect(gateLines(gates, { changeSet: 7 }).join()).not.toContain('waive');
  });

  test('many problems of one rule do not crowd out another rule', () => {
    const problems = [...many(50, () => problem()), problem({ rule: 'cql-syntax' })];
    const lines = gateLines([gate('validity', problems)]);
    expect(lines.slice(-2)).toEqual([
      '    1 × cql-syntax: Wrong.',
      '    … and 43 more: 43 × cardinality',
    ]);
    expect(gateLines([gate('validity', problems)], { all: true })).toHaveLength(52);
  });

  test('a place in a file is told once, as editors read it', () => {
    const message =
      'In Library/A (http://x/A|2): Library.content[0]: CQL line 7, column 1: B cannot be found.';
    const places = [
      place({ message, member: 'http://x/A|2', file: 'input/cql/A.cql', line: 7, column: 1 }),
    ];
    expect(gateLines([gate('validity', [problem({ message, places })])])[1]).toBe(
      '    1 × cardinality: input/cql/A.cql:7:1: B cannot be found.',
    );
  });

  test('every place is listed only on request', () => {
    const gates = [
      gate('validity', [problem({ count: 2, places: [place({ file: 'a.json' }), place()] })]),
    ];
    expect(gateLines(gates)).toHaveLength(2);
    expect(gateLines(gates, { all: true }).slice(2)).toEqual([
      '        a.json: Wrong.',
      '        Wrong.',
    ]);
  });
});

describe('a status', () => {
  test('stays under 60 lines however much there is to tell, and names what changed', () => {
    const huge = report({
      members: [
        ...many(20, (n) => member('changed', `C${n}`)),
        ...many(1480, (n) => member('vendored', n)),
      ],
      gates: [
        gate('approvals', [problem({ rule: 'approvals', waivable: false })]),
        gate('threads'),
        ...['validity', 'dependencies'].map((name) =>
          gate(
            name,
            many(300, () => problem()),
          ),
        ),
      ],
      warnings: many(200, () => 'Two\nlines.'),
      externalReferences: many(200, String),
    });
    const text = statusLines(CHANGE_SET, huge).join('\n');
    expect(text.split('\n').length).toBeLessThan(60);
    expect(text).toContain('1500 members: 20 changed, 1480 vendored\n    changed  http://x/C0|2');
    expect(statusLines(CHANGE_SET, huge, true).length).toBeGreaterThan(2000);
  });

  test.each([
    [CHANGE_SET, {}, 'It can be released: canonry release 7'],
    [
      CHANGE_SET,
      { gates: [gate('approvals', [problem({ rule: 'approvals', waivable: false })])] },
      'canonry approve 7',
    ],
    [
      CHANGE_SET,
      { state: 'released', gates: [] },
      'It is released, so there is nothing to release.',
    ],
    [ARTIFACT, { changeSet: 7 }, 'with its change set: canonry status 7'],
    [
      ARTIFACT,
      { gates: [gate('validity', [problem()])] },
      `canonry open --title "…" 'http://x/A|1'`,
    ],
  ])('ends with the next step (%#)', (subject, fields, advice) => {
    expect(statusLines(subject, report(fields)).at(-1)).toContain(advice);
  });
});
