import type { FhirRelease } from '../../../fhir/release.js';
import { runSandboxed, SandboxFailure, type TimeBudget } from '../../../fhir/sandbox/sandbox.js';
import type { ExpressionQuestion } from './expression-task.js';
import { expressionsTask } from './sandbox-tasks.js';

/** Gathers the FHIRPath that a pass wants read. Parsing alone can take long, so a worker does it. */
export class SandboxedExpressions {
  /** Why some were not read. */
  failure: string | undefined;
  private readonly faults = new Map<string, string | undefined>();
  private open: ExpressionQuestion[] = [];

  constructor(
    private readonly fhir: FhirRelease,
    private readonly budget: TimeBudget,
  ) {}

  faultOf(question: ExpressionQuestion): string | undefined {
    const key = JSON.stringify(question);
    if (!this.faults.has(key)) {
      this.faults.set(key, undefined);
      this.open.push(question);
    }
    return this.faults.get(key);
  }

  /** Reads what was asked, and tells whether any of it has a fault. */
  async readOpen(): Promise<boolean> {
    const { open: questions, fhir } = this;
    if (questions.length === 0) return false;
    this.open = [];
    try {
      const faults = await runSandboxed(expressionsTask, { fhir, questions }, this.budget);
      questions.forEach((it, index) => this.faults.set(JSON.stringify(it), faults[index]));
      return faults.some((fault) => fault !== undefined);
    } catch (error) {
      if (!(error instanceof SandboxFailure)) throw error;
      this.failure = `reading their FHIRPath was stopped, as ${error.message}`;
      return false;
    }
  }
}
