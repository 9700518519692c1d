/** One element that differs between two versions of a resource. */
export interface Change {
  /** Indexes are the target's, but for what was removed. */
  path: string;
  kind: 'added' | 'removed' | 'changed';
  before?: unknown;
  after?: unknown;
  /** For an attachment that is text: the changed lines, as a unified diff. */
  lines?: string | undefined;
}

/** Null stands for no expectation. */
export interface ExpectationChange {
  what: string;
  before: string | null;
  after: string | null;
}

/** How a case differs from the one of its name in the last release. */
export interface CaseChange {
  name: string;
  description: string | null;
  change: 'added' | 'changed' | 'removed';
  expectations: ExpectationChange[];
  /** Of a changed case: all else that differs. A path into the data starts with `Type/id`. */
  changes: Change[];
}
