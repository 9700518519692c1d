import type { Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { runSandboxed, SandboxFailure, type TimeBudget } from '../../../fhir/sandbox/sandbox.js';
import type { ElementNode } from '../element-node.js';
import type { Invariant, InvariantResult } from './invariant.js';
import type { InvariantBatch } from './invariant-task.js';
import { invariantsTask } from './sandbox-tasks.js';

interface Question {
  node: ElementNode;
  invariant: Invariant;
  result?: InvariantResult;
}

const NOT_REACHED: InvariantResult = { failure: 'validation ended before it was evaluated' };

/** Gathers the user-supplied invariants that a pass meets, to evaluate them all in one call. */
export class SandboxedInvariants {
  private readonly questions = new Map<ElementNode, Map<string, Question>>();
  private open: Question[] = [];

  constructor(
    private readonly resource: Resource,
    private readonly fhir: FhirRelease,
    private readonly budget: TimeBudget,
  ) {}

  evaluate(node: ElementNode, invariant: Invariant): InvariantResult {
    const { expression, isOfHolder = false, memberships = {} } = invariant;
    const key = `${isOfHolder} ${JSON.stringify(memberships)} ${expression}`;
    const ofNode = this.questions.get(node) ?? new Map<string, Question>();
    let question = ofNode.get(key);
    if (question === undefined) {
      question = { node, invariant };
      this.questions.set(node, ofNode.set(key, question));
      this.open.push(question);
    }
    return question.result ?? NOT_REACHED;
  }

  /** Evaluates what was asked, and tells whether there was anything. */
  async evaluateOpen(): Promise<boolean> {
    const { open, resource, fhir } = this;
    if (open.length === 0) return false;
    this.open = [];
    const questions = open.map(({ node, invariant: { expression, isOfHolder, memberships } }) => ({
      path: node.path,
      expression,
      isOfHolder,
      memberships,
    }));
    const input: InvariantBatch = { resource, fhir, questions };
    const results = await runSandboxed(invariantsTask, input, this.budget).catch(
      (error: unknown) => {
        if (!(error instanceof SandboxFailure)) throw error;
        const failure = `the FHIRPath of this request's profiles was stopped, as ${error.message}`;
        return open.map(() => ({ failure }));
      },
    );
    open.forEach((question, index) => (question.result = results[index]));
    return true;
  }
}
