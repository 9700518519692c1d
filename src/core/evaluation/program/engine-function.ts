import { LRUCache } from 'lru-cache';
import type { EngineFunction } from '../engine-request.js';
import { LinkedProgram } from './linked-program.js';

const KEPT_PROGRAMS = 8;

const programs = new LRUCache<string, LinkedProgram>({ max: KEPT_PROGRAMS });

/** Makes a task for `EnginePool.run` of a function that needs a program. It runs in the worker. */
export const engineFunction =
  <Job, Result>(
    run: (program: LinkedProgram, job: Job) => Result | Promise<Result>,
  ): EngineFunction<Job, Result> =>
  async ({ digest, program, job }) => {
    const linked = programs.get(digest) ?? (program && new LinkedProgram(program));
    if (linked === undefined) return null;
    programs.set(digest, linked);
    return { result: await run(linked, job) };
  };
