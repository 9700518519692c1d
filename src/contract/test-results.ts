/** `unchecked` ran, and expects nothing. */
export type Outcome = 'passed' | 'failed' | 'errored' | 'unchecked';

/** One thing that a case gave: a population's count, an observation's values, or a definition's value. */
export interface Measurement {
  /** A population's code, such as `numerator` or `denominator-observation`, or a definition's name. */
  what: string;
  /** Set where a Measure has several groups: the group's number, from 1. */
  group?: string | undefined;
  /** Set for a population within a stratum. */
  stratum?: string | undefined;
  /** A count, a list of observed values, or a value: as JSON if it is null, a Boolean, a number or a string, and else as text. */
  value: unknown;
  /** Of the whole value, where `value` is text that leaves something out. */
  digest?: string | undefined;
}

/** A definition's value for one case. */
export interface DefinitionValue {
  /** Tells two libraries of one name apart. */
  library: string;
  libraryName: string;
  name: string;
  /** Where the definition starts. */
  line: number;
  /** On one line, as CQL would write it, with `Type/id` for a resource. A long one is cut. */
  value: string;
}

export interface Difference extends Omit<Measurement, 'value' | 'digest'> {
  expected: unknown;
  actual: unknown;
  /** The definition that decides it, then those that it refers to, nearest first. */
  definitions: DefinitionValue[];
}

/** What lists, gates and impact need of a run. It is small. */
export interface CaseVerdict {
  outcome: Outcome;
  /** Why it is `errored`. */
  error?: string | undefined;
  warnings: string[];
  /** Empty if it is `errored`. */
  actual: Measurement[];
  expected: Measurement[];
  differences: Difference[];
}

/** Lines and columns count from 1, and the end is included. */
export interface Clause {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export type OutcomeCounts = Record<Outcome, number>;

export interface CaseReport extends Omit<CaseVerdict, 'error'> {
  /** The canonical that it ran on. */
  artifact: string;
  name: string;
  description: string | null;
  /** In its guide's folder, if it was pushed. */
  file: string | null;
  error: string | null;
}

export interface LibraryCoverageReport {
  name: string;
  version: string | null;
  coverage: number | null;
  clauses: number;
  covered: number;
  uncovered: Clause[];
}

export interface SuiteReport extends OutcomeCounts {
  artifact: string;
  type: string;
  name: string;
  /** The cases and results are those that its release has locked. */
  locked: boolean;
  coverage: number | null;
  libraries: LibraryCoverageReport[];
}

export interface TestReport extends OutcomeCounts {
  /** The percentage of the clauses within reach that some case has covered. Null if there is none. */
  coverage: number | null;
  cases: CaseReport[];
  /** Those that have cases. */
  artifacts: SuiteReport[];
}

export interface AcceptedResults {
  /** The names of the cases that now expect what they gave. */
  accepted: string[];
}
