import type { DefinitionValue, CaseVerdict, Clause } from '../../contract/test-results.js';
import type { Resource } from '../../fhir/json.js';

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

/** The clauses of one library that some case could reach. */
export interface ReachableClauses {
  library: string;
  clauses: Clause[];
}
