import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { groupedBy } from '../../../fhir/grouping.js';

// Flaws are found one by one. People are told of them by cause, with a count and the next step.

const NAMES_IN_A_MESSAGE = 4;
/** Up to so many flaws of one cause are clearer told one by one. */
const FEW = 3;

/** One thing that is wrong in one place. */
export interface Flaw {
  rule: string;
  /** The whole of it in a sentence, with its place. */
  text: string;
  /** What it has in common with others of its cause. By default it has a cause of its own. */
  cause?: string | undefined;
  /** How a list of those names it. */
  name?: string | undefined;
  /** What to do about all of that cause. */
  advice?: string | undefined;
  /** Where it is. */
  artifact?: StoredResource | undefined;
  path?: string | undefined;
  position?: { line: number; column: number } | undefined;
  /** Where there is no position: text that stands at the place. */
  quote?: string | undefined;
  /** The test case that it is about, and where a guide's folder has that. */
  testCase?: string | undefined;
  file?: string | undefined;
  /** The open thread that it is about. */
  thread?: { id: string; artifact: StoredResource | undefined } | undefined;
  /** The url prefix that would declare what is missing to be kept elsewhere. */
  external?: string | undefined;
}

/** The flaws of one cause. */
export interface Problem {
  rule: string;
  count: number;
  message: string;
  waivable: boolean;
  flaws: Flaw[];
}

/** Approvals, open threads, what is missing, and CQL that does not compile or cannot be included. */
const UNWAIVABLE =
  /^(approvals|changes-requested|open-thread|in-change-set|no-members|identity|ambiguous-name|\w+-dependency|cql-(?!name$).*)$/;

export const isWaivable = (rule: string): boolean => !UNWAIVABLE.test(rule);

/** The rule by which one test case is waived, and no other. */
export const ruleOfCase = (name: string): string => `test:${name}`;

/** A waiver of any of these lets the flaw stand. */
export const waivableRulesOf = ({ rule, testCase }: Flaw): string[] => [
  ...(isWaivable(rule) ? [rule] : []),
  ...(testCase === undefined ? [] : [ruleOfCase(testCase)]),
];

export function shortList(names: readonly string[]): string {
  const more = names.length - NAMES_IN_A_MESSAGE;
  return more > 1
    ? `${names.slice(0, NAMES_IN_A_MESSAGE).join(', ')} and ${more} more`
    : names.join(', ');
}

/** Without the address that `describeResource` adds. */
export const shortNameOf = ({ type, name, id }: StoredResource): string => `${type} ${name ?? id}`;

function problemOf(flaws: Flaw[]): Problem {
  const { rule, text, cause = text, advice } = flaws[0] as Flaw;
  const names = [...new Set(flaws.flatMap(({ name }) => name ?? []))];
  // Ten places that need one missing value set are one thing to mend.
  const count = rule.endsWith('-dependency') ? Math.max(1, names.length) : flaws.length;
  const told = count === 1 ? text : `${cause} (${count}): ${shortList(names)}.`;
  return {
    rule,
    count,
    message: advice ? `${told} ${advice}` : told,
    waivable: isWaivable(rule),
    flaws,
  };
}

export function problemsOf(flaws: readonly Flaw[]): Problem[] {
  const distinct = new Map(flaws.map((flaw) => [flaw.text, flaw])).values();
  const groups = groupedBy(distinct, ({ rule, cause, text }) => `${rule} ${cause ?? text}`);
  return [...groups.values()].map(problemOf);
}

/** For running text, such as a refusal. */
export const sentencesOf = ({ flaws, message }: Problem): string[] =>
  flaws.length > FEW ? [message] : flaws.map(({ text }) => text);
