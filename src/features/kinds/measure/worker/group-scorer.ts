import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import type { Context } from '../../../../core/evaluation/logic/evaluation.js';
import { declaredTypesOf } from '../../../../core/evaluation/program/elm-library.js';
import { resultTypeOf } from '../../../../core/evaluation/program/elm.js';
import type { LinkedProgram, Target } from '../../../../core/evaluation/program/linked-program.js';
import { isFunction, targetsOf } from '../../../../core/evaluation/program/named-targets.js';
import { rounded } from '../../../../core/evaluation/values/decimals.js';
import { unwrapped } from '../../../../core/evaluation/values/properties.js';
import { shortText, wholeText } from '../../../../core/evaluation/values/text.js';
import { fitsType } from '../../../../core/evaluation/values/type-tests.js';
import { typeText } from '../../../../core/evaluation/values/types.js';
import {
  amountOf,
  FhirValue,
  itemsOf,
  Quantity,
  unitOf,
  type Value,
} from '../../../../core/evaluation/values/value.js';
import type { JsonObject } from '../../../../fhir/json.js';
import { OBSERVATION } from '../scoring/elements.js';
import type { Group, Population, Stratifier } from '../scoring/groups.js';
import { populationsOf } from '../scoring/membership.js';
import type { Member, ScoredGroup } from '../scoring/tally.js';
import { asConcept } from './concepts.js';
import { arityOf } from './criteria.js';

/** An episode, or null for the patient. */
type Candidate = Value;

const identityOf = (episode: Value): string =>
  (episode instanceof FhirValue ? episode.reference : undefined) ?? wholeText(episode);

const includes = (list: Value, episode: Value): boolean =>
  itemsOf(list).some((it) => it === episode || identityOf(it) === identityOf(episode));

/** Evaluates one group's criteria, for any number of patients. */
export class GroupScorer {
  private readonly isByEpisode: boolean;
  private readonly yesOrNo: Set<Stratifier>;
  private readonly counted: Population[];
  /** Observed quantities are converted to the unit of the first. */
  private readonly units = new Map<Population, string>();

  constructor(
    private readonly program: LinkedProgram,
    private readonly group: Group,
  ) {
    this.counted = group.populations.filter(({ code }) => code !== OBSERVATION);
    this.isByEpisode =
      group.basis === undefined
        ? this.counted.some(({ expression }) => this.typeOf(expression).startsWith('List'))
        : group.basis !== 'boolean';
    this.yesOrNo = new Set(
      group.stratifiers.filter(
        ({ hasComponents, parts: [part] }) =>
          !hasComponents && /^(List<|(System|FHIR)\.boolean$)/i.test(this.typeOf(part?.expression)),
      ),
    );
  }

  async score(patients: Context[]): Promise<ScoredGroup> {
    const members: Member[][] = [];
    for (const context of patients) members.push(await this.membersOf(context));
    return { group: this.group, members: members.flat(), yesOrNo: this.yesOrNo };
  }

  private async membersOf(context: Context): Promise<Member[]> {
    const met = new Map<Population, Value>();
    for (const population of this.counted) {
      met.set(
        population,
        this.checked(
          await this.evaluate(context, population.expression, null),
          population,
          context,
        ),
      );
    }
    // Also for a patient who is in no population, so that coverage does not depend on that.
    for (const { expression } of this.group.stratifiers.flatMap(({ parts }) => parts)) {
      if (!this.targets(expression).some(isFunction))
        await this.evaluate(context, expression, null);
    }
    const members: Member[] = [];
    for (const candidate of this.candidatesIn(met)) {
      const populations = populationsOf(this.group, (it) => holds(met.get(it) ?? null, candidate));
      if (populations.size > 0) members.push(await this.member(context, candidate, populations));
    }
    return members;
  }

  private candidatesIn(met: Map<Population, Value>): Candidate[] {
    if (!this.isByEpisode) return [null];
    const episodes = [...met]
      .flatMap(([{ code }, value]) => (code === 'initial-population' ? itemsOf(value) : []))
      .filter((episode) => episode !== null);
    return [...new Map(episodes.map((episode) => [identityOf(episode), episode])).values()];
  }

  private checked(wrapped: Value, { code, expression }: Population, context: Context): Value {
    const value = unwrapped(wrapped);
    const isList = Array.isArray(value);
    if (value === null || (this.isByEpisode ? isList : typeof value === 'boolean')) return value;
    const subject = `The ${code}, "${expression}",`;
    if (isList) {
      context.warn(
        `${subject} gives a list, but the group counts patients. Any item counts as true.`,
      );
      return value;
    }
    const needed = this.isByEpisode
      ? 'episodes, and needs a list'
      : 'patients, and needs a Boolean';
    throw new EvaluationError(`${subject} gives ${shortText(value)}. The group counts ${needed}.`);
  }

  private async member(context: Context, candidate: Candidate, populations: Set<Population>) {
    const observations = new Map<Population, number | null>();
    for (const population of populations) {
      if (population.code !== OBSERVATION) continue;
      const value = await this.evaluate(context, population.expression, candidate);
      observations.set(population, this.observed(unwrapped(value), population));
    }
    const strata = new Map<Stratifier, JsonObject[]>();
    for (const stratifier of this.group.stratifiers) {
      const values: JsonObject[] = [];
      for (const { expression } of stratifier.parts) {
        const value = unwrapped(await this.evaluate(context, expression, candidate));
        const isTest = this.yesOrNo.has(stratifier) || Array.isArray(value);
        values.push(asConcept(isTest ? holds(value, candidate) : value));
      }
      strata.set(stratifier, values);
    }
    return { patient: context.records.patientReference, populations, observations, strata };
  }

  private observed(value: Value, observation: Population): number | null {
    if (value === null) return null;
    if (typeof value === 'number' || typeof value === 'boolean') return rounded(Number(value));
    if (value instanceof Quantity) {
      const unit = this.units.get(observation) ?? unitOf(value);
      this.units.set(observation, unit);
      return rounded(amountOf(value.convertUnit(unit)));
    }
    throw new EvaluationError(
      `The observation "${observation.expression}" gives ${shortText(value)}, and needs a number or a Quantity.`,
    );
  }

  /** A function is given the episode, or for a patient either nothing or the Patient. */
  private async evaluate(context: Context, expression: string, candidate: Candidate) {
    const targets = this.targets(expression);
    const [first] = targets;
    if (first !== undefined && !isFunction(first)) return context.definition(first);
    const operand = candidate ?? context.retrieve('Patient', undefined)[0] ?? null;
    const takesOperand = (target: Target) =>
      arityOf(target) === 1 &&
      declaredTypesOf(target.definition).every((it) => fitsType(operand, it));
    const bare = candidate === null ? targets.find((it) => arityOf(it) === 0) : undefined;
    const target = bare ?? targets.find(takesOperand);
    if (target !== undefined) return context.call(target, bare ? [] : [operand]);
    throw new EvaluationError(
      `The function "${expression}" cannot be given ${shortText(operand)}.`,
    );
  }

  private targets(expression: string): Target[] {
    return targetsOf(this.program, expression);
  }

  private typeOf(expression = ''): string {
    return typeText(resultTypeOf(this.targets(expression)[0]?.definition));
  }
}

/** A Boolean holds for the patient and all episodes. A list holds for the episodes in it. */
function holds(value: Value, candidate: Candidate): boolean {
  if (!Array.isArray(value)) return value === true;
  return candidate === null ? value.some((item) => item !== null) : includes(value, candidate);
}
