import { setImmediate } from 'node:timers/promises';
import { Refusal } from '../../../fhir/errors.js';
import {
  asObject,
  asString,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { evaluateAssertion, type RunState } from './assertions/assertions.js';
import { Fixtures } from './fixtures.js';
import { ScriptOperations } from './requests/operations.js';
import {
  ActionError,
  hasFailed,
  Mismatch,
  Unsupported,
  overallStatusOf,
  type ActionResult,
  type Outcome,
  type RunResult,
  type SectionResult,
} from './results.js';
import type { RunContext } from './run-context.js';
import { Variables } from './variables.js';

interface PlannedAction extends Omit<ActionResult, keyof Outcome> {
  /** The operation or the assertion, as the script has it. */
  source: JsonObject;
  run(): Promise<Outcome>;
}

/** R4 always stops. Engines of that time said otherwise in an extension. */
function stopsOnFail({ stopTestOnFail, extension }: JsonObject): boolean {
  const stated = objectsIn(extension).find(({ url }) => asString(url)?.endsWith('stopTestOnFail'));
  return (stopTestOnFail ?? stated?.valueBoolean) !== false;
}

async function outcomeOf(step: PlannedAction): Promise<Outcome> {
  const [modifier] = objectsIn(step.source.modifierExtension);
  if (modifier)
    return {
      result: 'skip',
      message: `The modifier extension ${asString(modifier.url) ?? ''} is not understood.`,
    };
  const outcome = await step.run().catch((error: unknown): Outcome => {
    if (error instanceof Unsupported) return { result: 'skip', message: error.message };
    if (error instanceof Mismatch)
      return { result: step.kind === 'assert' ? 'fail' : 'error', message: error.message };
    if (error instanceof ActionError || error instanceof Refusal)
      return { result: 'error', message: error.message };
    throw error;
  });
  return outcome.result === 'fail' && step.source.warningOnly === true
    ? { ...outcome, result: 'warning' }
    : outcome;
}

/** Why the steps after this one are not carried out, if they are not. */
function reasonToStop({ kind, source, path }: PlannedAction, outcome: Outcome): string | undefined {
  if (kind === 'operation' && outcome.result === 'skip') return `Not run, as ${path} was skipped.`;
  return hasFailed(outcome) && (kind === 'operation' || stopsOnFail(source))
    ? `Not run, as ${path} failed.`
    : undefined;
}

class Run {
  private readonly state: RunState;
  private readonly operations: ScriptOperations;
  private deadline = 0;

  constructor(
    private readonly script: Resource,
    private readonly context: RunContext,
  ) {
    const fixtures = new Fixtures();
    this.state = { script, fixtures, variables: new Variables(script, fixtures, context), context };
    this.operations = new ScriptOperations(this.state);
  }

  async all(): Promise<RunResult> {
    const { script, context } = this;
    this.deadline = Date.now() + context.maxRunMs;
    await this.state.fixtures.loadAll(script, context);
    const setup = await this.section('Setup', [
      ...this.automatic('autocreate'),
      ...this.stepsOf(script.setup, 'TestScript.setup'),
    ]);
    const isUnready =
      setup.result === 'fail' ||
      setup.actions.some(({ kind, result }) => kind === 'operation' && result === 'skip');

    const tests: SectionResult[] = [];
    for (const [index, test] of objectsIn(script.test).entries()) {
      const name = asString(test.name ?? test.id) ?? `Test ${index + 1}`;
      const blocked = isUnready
        ? `Not run, as the setup ${setup.result === 'fail' ? 'failed' : 'was skipped'}.`
        : undefined;
      const section = await this.section(
        name,
        this.stepsOf(test, `TestScript.test[${index}]`),
        blocked,
      );
      tests.push({
        ...section,
        description: asString(test.description),
        result: section.actions.length === 0 ? 'skip' : section.result,
      });
    }

    this.deadline = Date.now() + context.maxRunMs;
    const steps = [
      ...this.stepsOf(script.teardown, 'TestScript.teardown'),
      ...this.automatic('autodelete').reverse(),
    ];
    const teardown = await this.section('Teardown', steps, undefined, () => undefined);
    // As FHIR has it, the teardown does not bear on the result.
    const status =
      tests.length + setup.actions.length === 0 ? 'skip' : overallStatusOf([setup, ...tests]);
    return {
      result: status === 'skip' ? 'pending' : status,
      targets: context.targets,
      setup,
      tests,
      teardown,
    };
  }

  private async section(
    name: string,
    steps: readonly PlannedAction[],
    blocked?: string,
    stopAfter = reasonToStop,
  ): Promise<SectionResult> {
    const began = performance.now();
    const actions: ActionResult[] = [];
    for (const step of steps) {
      let outcome: Outcome;
      if (blocked !== undefined) outcome = { result: 'skip', message: blocked };
      else if (Date.now() > this.deadline)
        outcome = {
          result: 'error',
          message: `The run is past its limit of ${this.context.maxRunMs} ms.`,
        };
      else outcome = await outcomeOf(step);
      blocked ??= stopAfter(step, outcome);
      const action = {
        kind: step.kind,
        path: step.path,
        description: step.description,
        ...outcome,
      };
      actions.push(action);
      this.context.onAction?.(name, action);
      // A long row of assertions never waits for anything, and would keep other requests waiting.
      await setImmediate();
    }
    return {
      name,
      result: overallStatusOf(actions),
      actions,
      seconds: (performance.now() - began) / 1000,
    };
  }

  private stepsOf(section: unknown, sectionPath: string): PlannedAction[] {
    const written = objectsIn(asObject(section)?.action).flatMap((action, index) =>
      (['operation', 'assert'] as const).flatMap((kind) =>
        objectsIn(action[kind]).map((source) => ({
          kind,
          source,
          path: `${sectionPath}.action[${index}]`,
          description: asString(source.description ?? source.label),
        })),
      ),
    );
    const assertionsAfter = (index: number) => {
      const next = written.findIndex(({ kind }, at) => at > index && kind === 'operation');
      return written.slice(index + 1, next < 0 ? undefined : next).map(({ source }) => source);
    };
    return written.map((step, index) => ({
      ...step,
      run: () =>
        step.kind === 'assert'
          ? evaluateAssertion(step.source, this.state)
          : this.operations.perform(step.source, assertionsAfter(index)),
    }));
  }

  private automatic(flag: 'autocreate' | 'autodelete'): PlannedAction[] {
    return objectsIn(this.script.fixture).flatMap((fixture, index) => {
      const id = asString(fixture.id) ?? '';
      const step: PlannedAction = {
        kind: 'operation',
        source: fixture,
        path: `TestScript.fixture[${index}]`,
        description: `${flag} ${id}`,
        run: () => this.operations[flag](id),
      };
      return fixture[flag] === true ? [step] : [];
    });
  }
}

/** Runs the setup, each test and the teardown. What goes wrong is in the result, and is not thrown. */
export const runScript = (script: Resource, context: RunContext): Promise<RunResult> =>
  new Run(script, context).all();
