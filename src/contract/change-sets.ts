import type { ImportReport } from '../fhir/files/import-report.js';
import type { FhirRelease } from '../fhir/release.js';
import type { CaseChange, Change } from './differences.js';

export interface ChangeSetSummary {
  id: number;
  title: string;
  description: string | null;
  /** editing, in-review, changes-requested, approved, released or closed. */
  state: string;
  fhir: FhirRelease;
  author: string;
  createdAt: string;
  updatedAt: string;
  endedBy: string | null;
  /** The canonical of its ImplementationGuide. */
  guide: string | null;
  externals: string[];
  memberCount: number;
}

/** `unchanged` is no member: it is the rest of the guide, which the members bind to. */
export type ChangeKind = 'added' | 'changed' | 'follows' | 'vendored' | 'unchanged';

export interface MemberReport {
  canonical: string;
  type: string;
  change: ChangeKind;
  id: string;
  name: string | null;
  /** The canonical of what it is compared with. */
  previous: string | null;
  file: string | null;
  filled: string[];
}

/** Where a flaw is. `line` and `column` are in `file`. Without them, `path` or `quote` leads to the place. */
export interface PlaceReport {
  message: string;
  member: string | null;
  file: string | null;
  path: string | null;
  line: number | null;
  column: number | null;
  quote: string | null;
  /** The name of the test case that it is about. */
  testCase?: string | undefined;
}

export interface ProblemReport {
  rule: string;
  count: number;
  message: string;
  waivable: boolean;
  places: PlaceReport[];
}

export interface GateReport {
  name: string;
  met: boolean;
  message: string;
  problems: ProblemReport[];
  waived: ProblemReport[];
}

export interface WaiverReport {
  id: string;
  rule: string;
  reason: string;
  /** Null for all members. */
  member: string | null;
  user: string;
  at: string;
}

export interface StepReport {
  user: string;
  at: string;
  text: string | null;
}

export interface ChangeSetReport extends ChangeSetSummary {
  members: MemberReport[];
  /** The guide's added and changed resources that are no artifacts. They have no lifecycle. */
  examples: MemberReport[];
  /** Empty once it has ended. */
  gates: GateReport[];
  warnings: string[];
  /** What passes the gate only because it is declared to be kept elsewhere. */
  externalReferences: string[];
  waivers: WaiverReport[];
  approvals: StepReport[];
  changeRequests: StepReport[];
  reviewers: string[];
  /** Give it with an approval, to have that refused if anything has changed since. */
  approvalDigest: string | null;
}

export interface MemberDifference extends MemberReport {
  changes: Change[];
  breakingChanges: string[];
  /** Its test cases that differ from those of the last release. */
  cases: CaseChange[];
}

export type CaseCounts = Record<'added' | 'changed' | 'removed' | 'unchanged', number>;

export interface PushReport extends ImportReport {
  /** Its id. Null if there is none, as when the push was refused or nothing differs from the last release. */
  changeSet: number | null;
  members: { canonical: string; type: string; change: string }[];
  cases: CaseCounts;
}
