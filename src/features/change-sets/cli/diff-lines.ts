import { oneLine } from '../../../api/cli/output.js';
import { stringifyIndented, type Json } from '../../../fhir/json.js';
import type { Change } from '../../comparison/index.js';
import { firstOf, indented } from './status-lines.js';
import type { ListedDifference } from './subject.js';

const MEMBERS_NAMED = 10;

const marked = (mark: string, value: Json | undefined): string[] =>
  value === undefined || value === null
    ? []
    : (typeof value === 'string' ? value : stringifyIndented(value))
        .split(/\r?\n/)
        .map((line) => mark + line);

function changeLines({ path, kind, before, after, lines }: Change): string[] {
  const shown = lines
    ? lines.replace(/\n$/, '').split('\n')
    : [...marked('-', before), ...marked('+', after)];
  return [`${path} (${kind})`, ...shown];
}

function inFull({ canonical, previous, changes, breakingChanges }: ListedDifference): string[] {
  // The two headers already show the versions.
  const shown = changes.filter(({ path }) => !/^\w+\.version$/.test(path));
  return [
    `--- ${previous ?? '(no earlier release)'}`,
    `+++ ${canonical}`,
    ...breakingChanges.map((change) => `May break its users: ${oneLine(change)}`),
    ...shown.flatMap(changeLines),
    ...(shown.length > 0
      ? []
      : [previous ? 'Nothing that people write differs.' : 'All of it is new.']),
  ];
}

function summary(heading: string, members: readonly ListedDifference[]): string[] {
  const names = members.map(({ canonical }) => canonical);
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
  const summarised = all ? [] : differences.filter(({ change }) => change !== 'changed');
  const having = (change: string) => summarised.filter((it) => it.change === change);
  const rest = [
    ...summary('added', having('added')),
    ...summary('with a new version only to follow a change', having('follows')),
    ...(vendored > 0 ? [`${vendored} vendored.`] : []),
  ];
  const advice = 'To see one of these, give --member CANONICAL. --all shows all but the vendored.';
  const parts = [
    ...differences.filter(({ change }) => all || change === 'changed').map(inFull),
    ...(rest.length > 0 ? [[...rest, advice]] : []),
  ];
  return parts.length === 0
    ? ['It has no members.']
    : parts.flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));
}
