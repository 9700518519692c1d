import type { Json, Resource } from '../../fhir/json.js';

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
  value: Json;
  /** Of the whole value, where `value` is text that leaves something out. */
  digest?: string | undefined;
}

/** A definition's value for one case. */
export interface DefinitionValue {
  /** The id of a `ProgramLibrary`. */
  library: string;
  libraryName: string;
  name: string;
  /** Where the definition starts. */
  line: number;
  /** On one line, as CQL would write it, with `Type/id` for a resource. A long one is cut. */
  value: string;
}

export interface Difference extends Omit<Measurement, 'value' | 'digest'> {
  expected: Json;
  actual: Json;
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

/** What one case's page and coverage need. */
export interface CaseDetails {
  /** The MeasureReport, or a Library's values as a Parameters resource. Left out if it is over 1 MB. */
  output?: Resource | undefined;
  /** Every definition that was evaluated, in any library. */
  definitions: DefinitionValue[];
  /** By a library's id, the positions in its `clauses` that this case covered. */
  covered: Record<string, number[]>;
}

export interface CaseResult {
  verdict: CaseVerdict;
  details: CaseDetails;
}

/** Lines and columns count from 1, and the end is included. */
export interface Clause {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** The clauses of one library that some case could reach. */
export interface ReachableClauses {
  library: string;
  clauses: Clause[];
}
