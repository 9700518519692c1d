/** How far long work has come. */
export interface WorkProgress {
  step: string;
  done?: number;
  total?: number;
}

export const NDJSON = 'application/x-ndjson';

/** A line of the answer that a client asks for with `Accept: application/x-ndjson`. The last is a report or an error. */
export type ProgressEvent<Report> =
  { progress: WorkProgress } | { report: Report } | { error: string; status: number };
