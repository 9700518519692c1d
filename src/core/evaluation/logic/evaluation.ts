import type { CodeSet } from '../../terminology/code-set.js';
import type { DataSet } from '../data/data-set.js';
import type { Records } from '../data/records.js';
import { EvaluationError, refuse } from '../evaluation-error.js';
import { nodesAt, type ElmDefinition } from '../program/elm.js';
import type { LinkedLibrary, LinkedProgram, Target } from '../program/linked-program.js';
import type { DateTime, FhirValue, Value, Vocabulary } from '../values/value.js';
import { bodyOf } from './compile.js';
import {
  andThen,
  inTurn,
  withVariable,
  type Environment,
  type Eventual,
  type Scope,
} from './scope.js';

const MAX_WARNINGS = 50;

export interface Inputs {
  data: DataSet;
  now: DateTime;
  /** Undefined if the parameter was not given. */
  parameter(target: Target): Value | undefined;
}

/** What the contexts of one evaluation share. */
interface Shared {
  readonly program: LinkedProgram;
  readonly inputs: Inputs;
  readonly covered: Map<LinkedLibrary, Set<string>>;
  readonly warnings: Set<string>;
  readonly unfiltered: Context;
  readonly patients: Context[];
}

interface LibraryState {
  scope: Scope;
  values: Map<ElmDefinition, Value>;
}

export const isUnfiltered = ({ context }: ElmDefinition): boolean =>
  context === undefined || context === 'Unfiltered' || context === 'Population';

/** One patient, or the Unfiltered context. Each definition is evaluated once in it. */
export class Context implements Environment {
  private readonly libraries = new Map<LinkedLibrary, LibraryState>();

  constructor(
    private readonly shared: Shared,
    readonly records: Records,
  ) {}

  get now(): DateTime {
    return this.shared.inputs.now;
  }

  definition(target: Target): Eventual<Value> {
    const { context = '' } = target.definition;
    const { unfiltered, patients } = this.shared;
    if (isUnfiltered(target.definition)) return unfiltered.once(target);
    if (context !== 'Patient') return refuse(`definitions in the ${context} context`);
    if (this !== unfiltered) return this.once(target);
    // From the Unfiltered context, a patient's definition is the list of every patient's value.
    return andThen(
      inTurn(patients, (patient) => patient.once(target)),
      (values) => values.flatMap((value) => (Array.isArray(value) ? value : [value])),
    );
  }

  call(target: Target, operands: Value[]): Eventual<Value> {
    const scope = nodesAt(target.definition, 'operand').reduce(
      (outer, { name = '' }, at) => withVariable(outer, name, operands[at] ?? null),
      this.stateOf(target.library).scope,
    );
    return bodyOf(target)(scope);
  }

  parameter(target: Target): Eventual<Value> {
    return this.shared.unfiltered.once(target, () => this.shared.inputs.parameter(target));
  }

  retrieve(type: string, profile: string | undefined): FhirValue[] {
    return this.records.retrieve(type, profile, (text) => this.warn(text));
  }

  codesOf(vocabulary: Vocabulary): CodeSet {
    return this.shared.program.terminology.codesOf(vocabulary, (text) => this.warn(text));
  }

  terminologyIdOf(canonical: string): string | undefined {
    return this.shared.program.terminology.idOf(canonical);
  }

  warn(text: string): void {
    if (this.shared.warnings.size < MAX_WARNINGS) this.shared.warnings.add(text);
  }

  /** Undefined if nothing has needed it, or if it failed. */
  knownValueOf({ library, definition }: Target): Value | undefined {
    const context = isUnfiltered(definition) ? this.shared.unfiltered : this;
    return context.libraries.get(library)?.values.get(definition);
  }

  private once(target: Target, given?: () => Value | undefined): Eventual<Value> {
    const { scope, values } = this.stateOf(target.library);
    const known = values.get(target.definition);
    if (known !== undefined) return known;
    const input = given?.();
    return andThen(input === undefined ? bodyOf(target)(scope) : input, (value) => {
      values.set(target.definition, value);
      return value;
    });
  }

  private stateOf(library: LinkedLibrary): LibraryState {
    let state = this.libraries.get(library);
    if (state === undefined) {
      const covered = this.shared.covered.get(library) ?? new Set();
      this.shared.covered.set(library, covered);
      state = {
        scope: { environment: this, library, covered, variables: undefined },
        values: new Map(),
      };
      this.libraries.set(library, state);
    }
    return state;
  }
}

/** One run of a program on one set of data. It evaluates only what it is asked for. */
export class Evaluation implements Shared {
  readonly covered = new Map<LinkedLibrary, Set<string>>();
  readonly warnings: Set<string>;
  readonly unfiltered: Context;
  readonly patients: Context[];

  constructor(
    readonly program: LinkedProgram,
    readonly inputs: Inputs,
  ) {
    const { all, patients, warnings } = inputs.data;
    this.warnings = new Set(warnings.slice(0, MAX_WARNINGS));
    this.unfiltered = new Context(this, all);
    this.patients = patients.map((records) => new Context(this, records));
  }

  /** The context of the only patient. With no Patient in the data, it sees all the data. */
  soleContext(): Context {
    if (this.patients.length <= 1)
      return this.patients[0] ?? new Context(this, this.inputs.data.all);
    throw new EvaluationError(
      `The data has ${this.patients.length} patients. Name one as the subject.`,
    );
  }
}
