import { columns, firstOf, indented, oneLine } from '../../../api/cli/output.js';
import type { ListedMember, StatusReport } from '../../../client/index.js';
import { counted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { gateLines, waivableRulesOf } from './print-gates.js';
import { canBeReleased, type Subject } from './subject.js';

const MEMBERS_NAMED = 5;
const NOTES_SHOWN = 3;

type Named = Pick<Subject, 'name' | 'argument' | 'page' | 'changeSet'>;

const capitalised = (text: string): string =>
  // A canonical stays as it is.
  text.replace(/^change set/, 'Change set');

const section = (heading: string, lines: readonly string[], most: number): string[] =>
  lines.length === 0 ? [] : [heading, ...indented(firstOf(lines.map(oneLine), most))];

const countsByChange = (members: readonly ListedMember[]): string =>
  [...groupedBy(members, ({ change }) => change)]
    .map(([change, { length }]) => `${length} ${change === 'follows' ? 'following' : change}`)
    .join(', ');

/** Counts them by change, and names those that people wrote. */
export function memberLines({ members, examples = [] }: StatusReport, all = false): string[] {
  if (members.length + examples.length === 0) return ['No members'];
  const changed = members.filter(({ change }) => change === 'changed');
  const written = changed.length > 0 ? changed : members.filter(({ change }) => change === 'added');
  const named = all
    ? [...members, ...examples]
    : members.length <= MEMBERS_NAMED
      ? members
      : written;
  const ofExamples =
    examples.length > 0
      ? `; ${counted(examples.length, 'example')}: ${countsByChange(examples)}`
      : '';
  return [
    `${counted(members.length, 'member')}: ${countsByChange(members) || 'none'}${ofExamples}`,
    ...indented(
      firstOf(
        columns(named.map((it) => [it.change, it.canonical])),
        all ? Infinity : MEMBERS_NAMED,
      ),
    ),
  ];
}

export const warningLines = (warnings: readonly string[], all = false): string[] =>
  section(`${counted(warnings.length, 'warning')}:`, warnings, all ? Infinity : NOTES_SHOWN);

function noteLines(
  { waivers, externals, externalReferences, warnings }: StatusReport,
  all: boolean,
): string[] {
  const most = all ? Infinity : NOTES_SHOWN;
  const passing = `${counted(externalReferences.length, 'reference')} kept elsewhere, and not checked:`;
  return [
    ...section(
      `${counted(waivers.length, 'waiver')}:`,
      waivers.map(
        (it) => `${it.rule}, for ${it.member ?? 'all members'}, by ${it.user}: ${it.reason}`,
      ),
      2 * most,
    ),
    ...section('Declared external:', externals, 2 * most),
    ...section(passing, externalReferences, most),
    ...warningLines(warnings, all),
  ];
}

/** What to do next, after any step. */
export function nextStep({ argument }: Named, report: StatusReport): string[] {
  const unmet = report.gates.filter(({ met }) => !met);
  if (report.gates.length === 0) return [`It is ${report.state}, so there is nothing to release.`];
  if (report.changeSet)
    return [`It is reviewed and released with its change set: canonry status ${report.changeSet}`];
  if (canBeReleased(report)) return [`It can be released: canonry release ${argument}`];
  if (unmet.every(({ problems }) => problems.every(({ rule }) => rule === 'approvals')))
    return [`It only lacks approval. A reviewer gives that with: canonry approve ${argument}`];
  return [`It cannot be released yet. Not met: ${unmet.map(({ name }) => name).join(', ')}.`];
}

function adviceLines(subject: Named, report: StatusReport, all: boolean): string[] {
  const { argument, changeSet } = subject;
  const problems = report.gates.flatMap((gate) => gate.problems);
  const isAlone = changeSet === undefined && !report.changeSet;
  return [
    ...nextStep(subject, report),
    ...(problems.some(({ rule }) => rule === 'open-thread')
      ? [`To read the threads: canonry comment ${argument} --list`]
      : []),
    ...(isAlone && waivableRulesOf(report.gates).length > 0
      ? [`A reviewer can waive a rule only in a change set: canonry open --title "…" ${argument}`]
      : []),
    ...(!all && problems.some(({ places }) => places.length > 1)
      ? [`To list every place: canonry status ${argument} --all`]
      : []),
  ];
}

const paragraphs = (...all: string[][]): string[] =>
  all
    .filter((lines) => lines.length > 0)
    .flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines));

/** The gates that stopped a release, and what to do about them. */
export const refusalLines = (subject: Named, report: StatusReport): string[] =>
  paragraphs(
    gateLines(
      report.gates.filter(({ met }) => !met),
      { changeSet: subject.changeSet },
    ),
    adviceLines(subject, report, false),
  );

export function statusLines(subject: Named, report: StatusReport, all = false): string[] {
  const approvers = report.approvals.map(({ user }) => user).join(', ');
  return paragraphs(
    [
      `${capitalised(subject.name)}: ${oneLine(report.title)}`,
      `State: ${report.state}${approvers && ` (approved by ${approvers})`}`,
      subject.page,
    ],
    memberLines(report, all),
    gateLines(report.gates, { all, changeSet: subject.changeSet }),
    noteLines(report, all),
    adviceLines(subject, report, all),
  );
}
