import { Injectable } from '@nestjs/common';
import { ENGINE_VERSION } from '../../../core/evaluation/engine-pool.js';
import { EvaluationError } from '../../../core/evaluation/evaluation-error.js';
import { SharedMemory } from '../../../core/storage/shared-memory.js';
import { sha256 } from '../../../fhir/digest.js';
import { currentPreparations } from '../../../fhir/slow-work.js';
import { spendEffort } from '../../../fhir/work/request-scope.js';
import { Settings } from '../../../settings.js';
import { ResultRepository, type KeptVerdict } from '../storage/result.repository.js';
import { CaseExecutor } from './case-executor.js';
import { brokenLogic, TestedKinds, type Logic, type TestedKind } from './logic.js';
import type { RunOptions, RunProgress, Suite, SuiteRun } from './suite.js';

const [DONE, TOTAL] = [0, 1];
const EFFORT_OF_A_CASE = { toReport: 2048, toRun: 16 * 1024 };

/** A suite, and the verdicts that are known of it so far, by the digests of its cases. */
interface Plan {
  suite: Suite;
  logicDigest: string;
  verdicts: Map<string, KeptVerdict>;
  /** Dropped when it has run, since it holds megabytes by then. */
  logic: Logic | undefined;
}

const pendingIn = ({ suite, verdicts }: Plan): string[] =>
  [...new Set(suite.cases.map(({ digest }) => digest))].filter((digest) => !verdicts.has(digest));

/** Gives the results of suites, and runs only the cases whose results are not kept yet. */
@Injectable()
export class TestRunner {
  /** The cases that are done, and all of them, of the runs under way on every thread. */
  private readonly counts: Int32Array;
  /** By the digest of its logic, so that a second caller waits for the first one's results. */
  private readonly running = new Map<string, Promise<unknown>>();

  constructor(
    private readonly kinds: TestedKinds,
    private readonly results: ResultRepository,
    private readonly executor: CaseExecutor,
    private readonly settings: Settings,
    shared: SharedMemory,
  ) {
    this.counts = new Int32Array(shared.block('test progress', 2 * Int32Array.BYTES_PER_ELEMENT));
  }

  /** Of all the runs that this server has under way. */
  get progress(): RunProgress {
    return { done: Atomics.load(this.counts, DONE), total: Atomics.load(this.counts, TOTAL) };
  }

  /** Inside a write that lacks a result, that write starts again once the cases have run outside it. */
  async run(suites: readonly Suite[], options: RunOptions = {}): Promise<SuiteRun[]> {
    spendEffort(suites.flatMap(({ cases }) => cases).length * EFFORT_OF_A_CASE.toReport);
    const plans: Plan[] = [];
    for (const suite of suites) plans.push(await this.plan(suite, options));
    const unfinished = plans.filter((plan) => pendingIn(plan).length > 0);
    spendEffort(unfinished.flatMap(pendingIn).length * EFFORT_OF_A_CASE.toRun);
    const preparations = currentPreparations();
    if (unfinished.length > 0 && preparations) {
      for (const { logic } of unfinished) await logic?.preload();
      preparations.lack(() => this.finishAll(unfinished, options));
    }
    await this.finishAll(unfinished, options);
    return plans.map(({ suite: { artifact, cases }, verdicts }) => ({
      artifact,
      locked: false,
      cases: cases.map((it) => ({ ...it, ...(verdicts.get(it.digest) as KeptVerdict) })),
    }));
  }

  private async plan(suite: Suite, options: RunOptions): Promise<Plan> {
    const verdicts = new Map<string, KeptVerdict>();
    if (suite.cases.length === 0) return { suite, logicDigest: '', verdicts, logic: undefined };
    const logic = await this.logicOf(suite);
    const plan = {
      suite,
      logicDigest: sha256(`${ENGINE_VERSION} ${logic.digest}`),
      verdicts,
      logic,
    };
    await this.recall(plan, options);
    return plan;
  }

  private async logicOf({ artifact, bindings }: Suite): Promise<Logic> {
    try {
      return await (this.kinds.of(artifact.type) as TestedKind).logicOf(artifact, bindings);
    } catch (error) {
      if (error instanceof EvaluationError) return brokenLogic(error);
      throw error;
    }
  }

  /** A run that came to its end goes before one that was stopped. */
  private async recall(plan: Plan, { retry }: RunOptions): Promise<void> {
    const kept = await this.results.verdictsOn(plan.logicDigest, pendingIn(plan));
    const stopped = retry ? [] : kept.filter(({ limits }) => limits === this.executor.limits);
    for (const verdict of [...stopped, ...kept.filter(({ limits }) => limits === '')])
      plan.verdicts.set(verdict.caseDigest, verdict);
  }

  private async finishAll(plans: readonly Plan[], options: RunOptions): Promise<void> {
    const progress = { done: 0, total: plans.flatMap(pendingIn).length };
    let isUnderWay = true;
    const advance = (count: number) => {
      if (isUnderWay) Atomics.add(this.counts, DONE, count);
      progress.done += count;
      options.onProgress?.(progress);
    };
    const waiting = plans.values();
    const work = async () => {
      for (const plan of waiting) await this.finish(plan, options, advance);
    };
    Atomics.add(this.counts, TOTAL, progress.total);
    try {
      // One suite more than there are workers, so that none is idle while the next is read.
      await Promise.all(Array.from({ length: this.settings.cqlWorkers + 1 }, work));
    } finally {
      isUnderWay = false;
      Atomics.sub(this.counts, DONE, progress.done);
      Atomics.sub(this.counts, TOTAL, progress.total);
    }
  }

  private async finish(
    plan: Plan,
    options: RunOptions,
    advance: (count: number) => void,
  ): Promise<void> {
    const { logicDigest, verdicts } = plan;
    const earlier = this.running.get(logicDigest);
    const finishing = (async () => {
      await earlier?.catch(() => undefined);
      const known = verdicts.size;
      await this.recall(plan, options);
      advance(verdicts.size - known);
      const [pending, logic] = [pendingIn(plan), plan.logic as Logic];
      plan.logic = undefined;
      if (pending.length === 0) return;
      for (const verdict of await this.executor.execute(logic, logicDigest, pending, () =>
        advance(1),
      ))
        verdicts.set(verdict.caseDigest, verdict);
    })();
    this.running.set(logicDigest, finishing);
    await finishing.finally(() => {
      if (this.running.get(logicDigest) === finishing) this.running.delete(logicDigest);
    });
  }
}
