import { firstOf, indented, oneLine } from '../../../api/cli/output.js';
import type { ListedDifference } from '../../../client/index.js';
import type { Change, CaseChange } from '../../../contract/differences.js';
import { stringifyIndented, type Json } from '../../../fhir/json.js';

const MEMBERS_NAMED = 10;

const marked = (mark: string, value: unknown): string[] =>
  value === undefined || value === null
    ? []
    : (typeof value === 'string' ? value : stringifyIndented(value as Json))
        .split(/\r?\n/)
        .map((line) => mark + line);

function changeLines({ path, kind, before, after, lines }: Change): string[] {
  const shown = lines
    ? lines.replace(/\n$/, '').split('\n')
    : [...marked('-', before), ...marked('+', after)];
  return [`${path} (${kind})`, ...shown];
}

function caseLines({ name, change, expectations, changes }: CaseChange): string[] {
  return [
    `Test case ${oneLine(name)} (${change})`,
    ...expectations.flatMap(({ what, before, after }) => [
      ...(before === null ? [] : marked('-', `expects ${what}: ${before}`)),
      ...(after === null ? [] : marked('+', `expects ${what}: ${after}`)),
    ]),
    ...changes.flatMap(changeLines),
  ];
}

/** A new case only makes a suite stricter, so those are named and not shown. */
const linesOfCases = (cases: readonly CaseChange[]): string[] => [
  ...cases.filter(({ change }) => change !== 'added').flatMap(caseLines),
  ...summary(
    'new among its test cases',
    cases.flatMap(({ change, name }) => (change === 'added' ? oneLine(name) : [])),
  ),
];

function inFull({
  canonical,
  previous,
  changes,
  breakingChanges,
  cases,
}: ListedDifference): string[] {
  // The two headers already show the versions.
  const shown = changes.filter(({ path }) => !/^\w+\.version$/.test(path));
  return [
    `--- ${previous ?? '(no earlier release)'}`,
    `+++ ${canonical}`,
    ...breakingChanges.map((change) => `May break its users: ${oneLine(change)}`),
    ...shown.flatMap(changeLines),
    ...linesOfCases(cases),
    ...(shown.length > 0 || (previous && cases.length > 0)
      ? []
      : [previous ? 'Nothing that people write differs.' : 'All of it is new.']),
  ];
}

function summary(heading: string, names: readonly string[]): string[] {
  return names.length === 0
    ? []
    : [`${names.length} ${heading}:`, ...indented(firstOf(names, MEMBERS_NAMED))];
}

/** What people changed, in full. The rest is summarised, unless `all` is asked for. */
export function diffLines(
  differences: readonly ListedDifference[],
  vendored: number,
  all = false,
): string[] {
  const isInFull = ({ change, cases }: ListedDifference) =>
    all || change === 'changed' || cases.some((it) => it.change !== 'added');
  const having = (change: string) =>
    differences.flatMap((it) => (it.change === change && !isInFull(it) ? it.canonical : []));
  const rest = [
    ...summary('added', having('added')),
    ...summary('with a new version only to follow a change', having('follows')),
    ...(vendored > 0 ? [`${vendored} vendored.`] : []),
  ];
  const advice = 'To see one of these, give --member CANONICAL. --all shows all but the vendored.';
  const parts = [
    ...differences.filter(isInFull).map(inFull),
    ...(rest.length > 0 ? [[...rest, advice]] : []),
  ];
  return parts.length === 0
    ? ['It has no members.']
    : parts.flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}
