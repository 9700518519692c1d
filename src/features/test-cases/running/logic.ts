import { Injectable } from '@nestjs/common';
import type { Clause } from '../../../contract/test-results.js';
import { ByResourceType } from '../../../core/artifacts/by-resource-type.js';
import type { StoredResource } from '../../../core/artifacts/stored-resource.js';
import { Bindings } from '../../../core/binding/bindings.js';
import type { Dependency } from '../../../core/binding/dependency.js';
import type { CaseResult } from '../../../core/evaluation/case-result.js';
import { EvaluationError } from '../../../core/evaluation/evaluation-error.js';
import { sha256 } from '../../../fhir/digest.js';

/** A library that cases can reach, with the text that their results point into. */
export interface TestedLibrary {
  /** As in `DefinitionValue.library`. */
  id: string;
  name: string;
  version: string | undefined;
  url: string | undefined;
  cql: string;
  clauses: Clause[];
}

/**
 * What a Library's or a Measure's cases are run on. Its methods throw `EvaluationError` if it cannot
 * run as it is written, and `EvaluationStopped` if it was ended from outside.
 */
export interface Logic {
  /** Equal for two only if every case gets the same result from both. */
  digest: string;
  /** Reads all that it needs from the database now, so that it can run after a rollback. */
  preload: () => Promise<unknown>;
  /** The artifact's own comes first. */
  libraries(): Promise<TestedLibrary[]>;
  /** `testCase` is a `TestCaseContent` as JSON. */
  run(testCase: Uint8Array): Promise<CaseResult>;
}

export interface TestedKind {
  /** It compiles and runs nothing. Throws `EvaluationError` if there is nothing to run. */
  logicOf(artifact: StoredResource, bindings: Bindings<Dependency>): Promise<Logic>;
}

@Injectable()
export class TestedKinds extends ByResourceType<TestedKind> {}

/** Stands for logic that cannot run, so that each case is errored with the cause. */
export function brokenLogic(fault: EvaluationError): Logic {
  const fail = () => Promise.reject(fault);
  return {
    digest: sha256(fault.message),
    preload: () => Promise.resolve(),
    libraries: fail,
    run: fail,
  };
}
