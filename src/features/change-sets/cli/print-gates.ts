import { oneLine, printLines, shellWord } from '../../../api/cli/output.js';
import { counted } from '../../../fhir/finding.js';
import { groupedBy } from '../../../fhir/grouping.js';
import type { GateReport, PlaceReport, ProblemReport } from '../../../contract/change-sets.js';

const PROBLEMS_OF_A_GATE = 8;

export interface GatePrinting {
  /** Lists every problem, and every place of each. */
  all?: boolean | undefined;
  /** The id of the change set that the gates are of. With it, the way to waive is shown. */
  changeSet?: number | undefined;
}

const totalOf = (problems: readonly ProblemReport[]): number =>
  problems.reduce((sum, { count }) => sum + count, 0);

const countsByRule = (problems: readonly ProblemReport[]): string =>
  [...groupedBy(problems, ({ rule }) => rule)]
    .map(([rule, ofRule]) => `${totalOf(ofRule)} × ${rule}`)
    .join(', ');

/** Starts with `FILE:LINE:COLUMN`, as editors read it, and leaves out what then says the same again. */
function located(message: string, { file, line, column, member }: PlaceReport): string {
  if (file === null) return oneLine(message);
  const brief = message
    .replace(` (${member ?? ''})`, '')
    .replace(/^In \w+\/[\w.-]+: /, '')
    .replace(line === null ? '' : /^\S+: CQL line \d+, column \d+: /, '');
  return `${[file, line, column].filter((part) => part !== null).join(':')}: ${oneLine(brief)}`;
}

/** The first problem of every rule comes before the second of any, so that no rule is crowded out. */
function foremost(problems: readonly ProblemReport[]): Set<ProblemReport> {
  const ranked = [...groupedBy(problems, ({ rule }) => rule).values()].flatMap((ofRule) =>
    ofRule.toSorted((a, b) => b.count - a.count).map((problem, rank) => ({ problem, rank })),
  );
  ranked.sort((a, b) => a.rank - b.rank);
  return new Set(ranked.slice(0, PROBLEMS_OF_A_GATE).map(({ problem }) => problem));
}

function problemLines({ count, rule, message, places }: ProblemReport, all: boolean): string[] {
  const [only, second] = places;
  const isInOnePlace = only !== undefined && second === undefined;
  return [
    `    ${count} × ${rule}: ${isInOnePlace ? located(message, only) : oneLine(message)}`,
    ...(all && !isInOnePlace ? places : []).map(
      (place) => `        ${located(place.message, place)}`,
    ),
  ];
}

function linesOfGate({ name, met, message, problems, waived }: GateReport, all: boolean): string[] {
  const shown = all ? new Set(problems) : foremost(problems);
  const hidden = problems.filter((problem) => !shown.has(problem));
  return [
    met ? `✓ ${name}: ${message}` : `✗ ${name}: ${counted(problems.length, 'problem')}`,
    ...problems.filter((it) => shown.has(it)).flatMap((it) => problemLines(it, all)),
    ...(hidden.length > 0 ? [`    … and ${hidden.length} more: ${countsByRule(hidden)}`] : []),
    ...(waived.length > 0 ? [`    Waived: ${countsByRule(waived)}`] : []),
    ...(all ? waived : []).flatMap((it) => problemLines(it, all).map((line) => `  ${line}`)),
  ];
}

export const waivableRulesOf = (gates: readonly GateReport[]): string[] => [
  ...new Set(
    gates.flatMap(({ problems }) => problems.flatMap((it) => (it.waivable ? it.rule : []))),
  ),
];

function waiverAdvice(gates: readonly GateReport[], changeSet: number): string[] {
  const rules = waivableRulesOf(gates);
  const [first] = rules;
  if (first === undefined) return [];
  const { testCase } =
    gates
      .flatMap(({ problems }) => problems.flatMap(({ places }) => places))
      .find((it) => it.testCase) ?? {};
  return [
    '',
    `Mend these, or have a reviewer waive them: ${rules.join(', ')}`,
    `    canonry waive ${changeSet} --rule ${shellWord(first)} --reason "…"`,
    ...(testCase === undefined
      ? []
      : [
          'To waive one test case and no other:',
          `    canonry waive ${changeSet} --rule ${shellWord(`test:${testCase}`)} --reason "…"`,
        ]),
  ];
}

export const gateLines = (
  gates: readonly GateReport[],
  { all = false, changeSet }: GatePrinting = {},
): string[] => [
  ...gates.flatMap((gate) => linesOfGate(gate, all)),
  ...(changeSet === undefined ? [] : waiverAdvice(gates, changeSet)),
];

/** Each gate, and under it each problem with its count, its rule and what to do. */
export const printGates = (gates: readonly GateReport[], printing?: GatePrinting): void =>
  printLines(gateLines(gates, printing));
