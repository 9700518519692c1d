// What passes between the pool and its workers.
import type { Program } from './program.js';

export interface EngineRequest<Job> {
  digest: string;
  /** It is megabytes, so it is sent only if the worker lacks it. */
  program?: Program | undefined;
  job: Job;
}

/** Null if the worker needs the request again with `program`. */
export type EngineReply<Result> = { result: Result } | null;

export type EngineFunction<Job, Result> = (
  request: EngineRequest<Job>,
) => Promise<EngineReply<Result>>;

/** The answer to an operation: its resource, or why there is none. */
export type Evaluated<Output> =
  { output: Output; warnings?: string[] | undefined } | { error: string };
