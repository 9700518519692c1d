// Results as the commands print them, and as JUnit cases.
import type { JUnitCase } from '../../../api/cli/junit.js';
import { firstOf, indented, oneLine } from '../../../api/cli/output.js';
import type {
  Clause,
  DefinitionValue,
  CaseReport,
  OutcomeCounts,
  SuiteReport,
  TestReport,
} from '../../../contract/test-results.js';
import { counted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import { describeDifference, describeFailure } from '../../test-cases/running/verdict-text.js';

const CASES_IN_FULL = 10;
const CASES_NAMED = 5;
const DEFINITIONS_SHOWN = 12;

export const describeCounts = ({ passed, failed, errored, unchecked }: OutcomeCounts): string =>
  `${passed} passed, ${failed} failed, ${errored} errored${unchecked > 0 ? `, ${unchecked} with nothing expected` : ''}`;

export const describeResults = (report: OutcomeCounts & { coverage: number | null }): string =>
  `${describeCounts(report)}.${report.coverage === null ? '' : ` Coverage: ${report.coverage}%.`}`;

export const isFailure = ({ outcome }: CaseReport): boolean =>
  outcome === 'failed' || outcome === 'errored';

const definitionLine = ({ libraryName, name, line, value }: DefinitionValue): string =>
  `${libraryName}:${line} ${JSON.stringify(name)} = ${oneLine(value)}`;

/** The values of the definitions behind a case's differences, each once, the deciding ones first. */
export function definitionLines({ differences }: CaseReport, most = DEFINITIONS_SHOWN): string[] {
  const deciding = differences.flatMap(({ definitions }) => definitions.slice(0, 1));
  const all = [...deciding, ...differences.flatMap(({ definitions }) => definitions)];
  return firstOf([...new Set(all.map(definitionLine))], most);
}

function detailLines(report: CaseReport, most?: number): string[] {
  const { error, differences } = report;
  return [
    ...(error === null ? differences.map(describeDifference) : [error]).map(oneLine),
    ...indented(definitionLines(report, most)),
  ];
}

function failureLines(failed: readonly CaseReport[], all: boolean): string[] {
  const shown = all ? failed : failed.slice(0, CASES_IN_FULL);
  const hidden = failed.length - shown.length;
  return [
    ...shown.flatMap((it) => [
      `✗ ${oneLine(it.name)}${it.description ? `: ${oneLine(it.description).slice(0, 200)}` : ''}`,
      ...indented(detailLines(it, all ? Infinity : undefined)),
    ]),
    ...(hidden > 0 ? [`… and ${hidden} more that fail, which --all shows`] : []),
  ];
}

/** One cause may stand behind every case, so each text is printed once, with its cases. */
function groupedLines(
  mark: string,
  notes: { text: string; name: string }[],
  all: boolean,
): string[] {
  return [...groupedBy(notes, ({ text }) => text)].flatMap(([text, alike]) => [
    `${mark} ${oneLine(text)}`,
    ...indented(
      firstOf(
        alike.map(({ name }) => oneLine(name)),
        all ? Infinity : CASES_NAMED,
      ),
    ),
  ]);
}

const contains = (outer: Clause, inner: Clause): boolean =>
  (inner.endLine - outer.endLine || inner.endColumn - outer.endColumn) <= 0;

/** Clauses come in the order of the text, so one inside another follows it. */
function outermost(clauses: readonly Clause[]): Clause[] {
  const found: Clause[] = [];
  for (const clause of clauses) {
    const last = found.at(-1);
    if (last === undefined || !contains(last, clause)) found.push(clause);
  }
  return found;
}

const coverageLines = ({ libraries }: SuiteReport): string[] =>
  libraries.flatMap(({ name, covered, clauses, uncovered }) => [
    `${name}: ${covered} of ${counted(clauses, 'clause')} covered`,
    ...indented(
      outermost(uncovered).map(
        (it) => `${name}:${it.line}:${it.column} to ${it.endLine}:${it.endColumn} is not covered`,
      ),
    ),
  ]);

export interface ResultPrinting {
  all?: boolean | undefined;
  coverage?: boolean | undefined;
}

function suiteLines(
  suite: SuiteReport,
  cases: readonly CaseReport[],
  { all = false, coverage }: ResultPrinting,
): string[] {
  const errors = cases.flatMap(({ name, error }) => (error === null ? [] : { name, text: error }));
  const warnings = cases.flatMap(({ name, warnings: texts }) =>
    texts.map((text) => ({ name, text })),
  );
  const warningCount = new Set(warnings.map(({ text }) => text)).size;
  return [
    `${cases.some(isFailure) ? '✗' : '✓'} ${suite.type} ${suite.name}${suite.locked ? ', as released' : ''}: ${describeResults(suite)}`,
    ...indented([
      ...failureLines(
        cases.filter(({ outcome }) => outcome === 'failed'),
        all,
      ),
      ...groupedLines('✗ Errored:', errors, all),
      ...(all || warningCount <= 1
        ? groupedLines('Warning:', warnings, all)
        : [`${counted(warningCount, 'warning')}, which --all shows`]),
      ...(coverage ? coverageLines(suite) : []),
    ]),
  ];
}

export function resultLines(report: TestReport, printing: ResultPrinting = {}): string[] {
  if (report.cases.length === 0) return ['It has no test cases.'];
  const bySuite = groupedBy(report.cases, ({ artifact }) => artifact);
  return [
    ...report.artifacts.flatMap((suite) =>
      suiteLines(suite, bySuite.get(suite.artifact) ?? [], printing),
    ),
    describeResults(report),
  ];
}

/** For a command that has no flag to show more. */
export function warningLinesOf({ cases }: TestReport): string[] {
  const notes = cases.flatMap(({ name, warnings }) => warnings.map((text) => ({ name, text })));
  const lines = [...groupedBy(notes, ({ text }) => text)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(
      ([text, alike]) =>
        `warning  ${alike.length === 1 ? `The case ${alike[0]?.name ?? ''}` : counted(alike.length, 'case')}: ${oneLine(text)}`,
    );
  return firstOf(lines, CASES_NAMED);
}

const FAULT_TAGS = {
  passed: undefined,
  failed: 'failure',
  errored: 'error',
  unchecked: 'skipped',
} as const;

export const junitCasesOfTests = ({ cases }: TestReport): JUnitCase[] =>
  cases.map((it) => {
    const tag = FAULT_TAGS[it.outcome];
    return {
      classname: it.artifact,
      name: it.name,
      fault: tag && { tag, message: isFailure(it) ? describeFailure(it) : 'It expects nothing.' },
      log: [it.description ?? [], detailLines(it, Infinity), it.warnings].flat().join('\n'),
    };
  });
