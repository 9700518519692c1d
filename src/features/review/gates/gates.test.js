import { scopeOf } from '../../../core/binding/binding-scope.js';
import { BASE, dependency, stored } from '../../../core/binding/binding.fixtures.js';
import { Bindings } from '../../../core/binding/bindings.js';
import { Family } from '../family.js';
import { comment, reviewOf, step } from '../review.fixtures.js';
import { approvalsGate, dependenciesGate, threadsGate, validityGate } from './gates.js';
import { validityFlaws } from './validity-flaws.js';
import { approvedComments } from './review-warnings.js';

const [root, child] = [stored('Root|1', 'draft'), stored('Child|1', 'draft')];
const family = new Family([root, child]);

test('the approvals gate needs enough approvals, and no open request for changes', () => {
  const gateAfter = (steps, required) => approvalsGate(reviewOf(family, steps, { required }));
  const approval = step(family, 'approve', 'ann');
  expect(gateAfter([], 0).met).toBe(true);
  expect(gateAfter([approval], 1).met).toBe(true);
  expect(gateAfter([approval], 2)).toMatchObject({
    met: false,
    message: expect.stringContaining('1 approval of the 2'),
  });
  expect(
    gateAfter([approval, step(family, 'request-changes', 'bob', { text: 'No' })], 1).problems,
  ).toEqual(['bob has requested changes: "No".']);
});

test('the threads gate counts open review threads, on children too', () => {
  const closed = [
    comment(root, 'guidance'),
    comment(root, 'review', { resolvedBy: 'ann' }),
    comment(root, 'review', { replyTo: 'c1' }),
  ];
  expect(threadsGate(reviewOf(family, [], { comments: closed })).met).toBe(true);
  expect(
    threadsGate(reviewOf(family, [], { comments: [...closed, comment(child, 'review')] })).problems,
  ).toEqual([expect.stringContaining(child.url)]);
});

test('a long list of problems is cut short in the message, and kept whole beside it', () => {
  const { message, problems } = validityGate(
    family,
    Array.from({ length: 130 }, (_, index) => ({ rule: 'any', text: `Flaw ${index}.` })),
  );
  expect(message).toMatch(/Flaw 99\. And 30 more\.$/);
  expect(problems).toHaveLength(130);
});

test('600 value sets with one flaw are one problem, whatever their values', () => {
  const flaws = Array.from({ length: 600 }, (_, at) =>
    validityFlaws(family, stored(`V${at}|1`, 'draft'), '1', [
      {
        severity: 'error',
        rule: 'value',
        path: `ValueSet.contact[${at}].name`,
        message: `"${at}" is wrong.`,
      },
    ]),
  );
  const { causes, message, problems } = validityGate(family, flaws.flat());
  expect(causes).toMatchObject([{ rule: 'value', count: 600, waivable: true }]);
  expect([message, problems.length]).toEqual([
    expect.stringMatching(
      /^ValueSet\.contact\.name: "…" is wrong \(600\): .{1,100} and 596 more\.$/,
    ),
    600,
  ]);
});

test('a waiver lifts its rule for its member, and never one that cannot be waived', () => {
  const flaws = ['cardinality', 'cql-semantics'].flatMap((rule) =>
    [root, child].map((artifact) => ({ rule, artifact, text: `${rule} ${artifact.key}` })),
  );
  const waivers = [
    { rule: 'cardinality', resourceKey: child.key },
    { rule: 'cql-semantics', resourceKey: null },
  ];
  expect(validityGate(family, flaws, waivers).problems).toEqual([
    `cardinality ${root.key}`,
    `cql-semantics ${root.key}`,
    `cql-semantics ${child.key}`,
  ]);
});

describe('the dependencies gate', () => {
  test('tells of many drafts, or many missing value sets, in one sentence with the next step', () => {
    const many = (make) => Array.from({ length: 1385 }, (_, at) => make(at));
    const drafts = many((at) => dependency(root, stored(`D${at}|1`, 'draft')));
    const missing = many((at) =>
      dependency(root, `http://terms.example/ValueSet/2.999.${at}`, {
        cql: { name: `Codes ${at}` },
      }),
    );
    const { causes, message } = dependenciesGate(family, [...drafts, ...missing], {});
    expect(causes).toMatchObject([
      { rule: 'missing-dependency', count: 1385 },
      { rule: 'draft-dependency', count: 1385 },
    ]);
    expect(message).toMatch(
      /"Codes 0".* --external http:\/\/terms\.example\/ValueSet\/ .*canonry push/,
    );
    expect(message.length).toBeLessThan(700);
  });

  const [released, retired, draft] = [
    stored('A|1'),
    stored('B|1', 'retired'),
    stored('C|1', 'draft'),
  ];
  const locked = { scope: { ...scopeOf(), lock: new Bindings([]) } };
  const ambiguous = { caveat: { rule: 'ambiguous-name', message: 'Two fit.' } };
  const exact = { requireVersionSpecificReferences: true };

  test.each([
    ['a release', dependency(root, released), {}],
    ['a retired release', dependency(root, retired), {}],
    ['a draft that is released with it', dependency(root, child), exact],
    ['a draft that a lock has settled', dependency(released, draft, locked), {}],
    [
      'an ambiguous name that a lock has settled',
      dependency(released, retired, { ...ambiguous, ...locked }),
      {},
    ],
    ['what is kept elsewhere', dependency(root, 'http://loinc.org', { status: 'external' }), {}],
    [
      'an exact version, if one is asked for',
      dependency(root, released, { target: `${released.url}|1` }),
      exact,
    ],
    ["another's bare url, if exact versions are asked for", dependency(released, retired), exact],
  ])('lets through %s', (_, needed, strictness) => {
    expect(dependenciesGate(family, [needed], strictness).problems).toEqual([]);
  });

  test.each([
    ['is missing', dependency(root, `${BASE}/Library/Gone`), {}],
    ['which is a draft', dependency(root, draft), {}],
    ['which is a draft', dependency(released, draft), {}],
    ['Two fit', dependency(root, released, ambiguous), {}],
    ['which is retired', dependency(root, retired), { requireActiveReferences: true }],
    ['in no exact version', dependency(root, released), exact],
  ])('refuses with "%s"', (words, needed, strictness) => {
    expect(dependenciesGate(family, [needed], strictness)).toMatchObject({
      met: false,
      problems: [expect.stringContaining(words)],
    });
  });
});

test('a release takes in only the comments that enough approvals cover', () => {
  const [early, late, thread] = [
    comment(root, 'guidance'),
    comment(root, 'guidance'),
    comment(root, 'review'),
  ];
  const approval = (user, ...covered) =>
    step(family, 'approve', user, {
      coverage: JSON.stringify({ comments: covered.map(({ id }) => id), references: {} }),
    });
  const review = reviewOf(family, [approval('ann', early), approval('bob', early, late, thread)], {
    comments: [early, late, thread],
  });
  expect(approvedComments({ ...review, required: 2 })).toEqual([early]);
  expect(approvedComments(review)).toEqual([early, late]);
});
