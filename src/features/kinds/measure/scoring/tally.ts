// Counts and scores, over any set of patients or episodes.
import { EvaluationError } from '../../../../core/evaluation/evaluation-error.js';
import { rounded } from '../../../../core/evaluation/values/decimals.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import { objectsIn, type JsonObject } from '../../../../fhir/json.js';
import { codeOf, nameIn, OBSERVATION } from './elements.js';
import type { Group, Population, Stratifier } from './groups.js';
import { populationWith } from './membership.js';

/** A patient or an episode that is in an initial population. */
export interface Member {
  /** `Patient/id`. */
  patient: string | undefined;
  populations: ReadonlySet<Population>;
  observations: ReadonlyMap<Population, number | null>;
  /** A CodeableConcept for each part of each stratifier. */
  strata: ReadonlyMap<Stratifier, JsonObject[]>;
}

export interface ScoredGroup {
  group: Group;
  members: Member[];
  /** The stratifiers that a member is either in or not, as opposed to those that give a value. */
  yesOrNo: ReadonlySet<Stratifier>;
}

export interface Stratum {
  values: JsonObject[];
  members: Member[];
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1);
  return sum(middle) / middle.length;
}

const AGGREGATES = new Map<string, (values: number[]) => number>([
  ['sum', sum],
  ['count', (values) => values.length],
  ['average', (values) => sum(values) / values.length],
  ['median', median],
  ['minimum', (values) => values.reduce((a, b) => Math.min(a, b), Infinity)],
  ['maximum', (values) => values.reduce((a, b) => Math.max(a, b), -Infinity)],
]);

export const membersIn = (members: Member[], population: Population | undefined): Member[] =>
  members.filter(({ populations }) => population !== undefined && populations.has(population));

/** In ascending order, with nulls first. */
export const sortedValues = (values: (number | null)[]): (number | null)[] =>
  values.toSorted((a, b) => (a ?? -Number.MAX_VALUE) - (b ?? -Number.MAX_VALUE));

export const observedValues = (members: Member[], observation: Population): (number | null)[] =>
  sortedValues(
    membersIn(members, observation).map((it) => it.observations.get(observation) ?? null),
  );

/** NaN if the Measure names no method. */
function aggregateOf(members: Member[], observation: Population): number {
  const { aggregateMethod: method, expression } = observation;
  if (method === undefined) return NaN;
  const aggregate = AGGREGATES.get(method);
  if (aggregate) return aggregate(observedValues(members, observation).filter((it) => it !== null));
  const known = [...AGGREGATES.keys()].join(', ');
  throw new EvaluationError(
    `The aggregate method of "${expression}" is ${method}. Use one of ${known}.`,
  );
}

/** Undefined for a cohort, and where there is nothing to divide by or to aggregate. */
export function scoreOf(group: Group, members: Member[]): number | undefined {
  const count = (code: string) => membersIn(members, populationWith(group, code)).length;
  const net = (code: string) => count(code) - count(`${code}-exclusion`);
  const term = (code: string, otherwise: number) => {
    const observation = group.populations.find(
      (it) => it.code === OBSERVATION && it.source?.code === code,
    );
    return observation ? aggregateOf(members, observation) : otherwise;
  };
  const scores = {
    proportion: () => net('numerator') / (net('denominator') - count('denominator-exception')),
    ratio: () => term('numerator', net('numerator')) / term('denominator', net('denominator')),
    'continuous-variable': () =>
      net('measure-population') > 0 ? term('measure-population', NaN) : NaN,
    cohort: () => NaN,
  };
  const score = scores[group.scoring]();
  return Number.isFinite(score) ? rounded(score) : undefined;
}

/** A yes-or-no stratifier always has the strata `true` and `false`, in that order. */
export function strataOf({ members, yesOrNo }: ScoredGroup, stratifier: Stratifier): Stratum[] {
  const valuesOf = (member: Member) => member.strata.get(stratifier) ?? [];
  if (yesOrNo.has(stratifier)) {
    return ['true', 'false'].map((text) => ({
      values: [{ text }],
      members: members.filter((member) => valuesOf(member)[0]?.text === text),
    }));
  }
  const identityOf = (value: JsonObject) =>
    value.coding === undefined
      ? value.text
      : objectsIn(value.coding).map(({ system, code }) => [system, code]);
  return [...groupedBy(members, (member) => JSON.stringify(valuesOf(member).map(identityOf)))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, alike]) => ({ values: alike[0] ? valuesOf(alike[0]) : [], members: alike }));
}

/** A stratum's name in results. That of the members who are in a yes-or-no stratifier is its own. */
export function stratumName(stratifier: string, values: JsonObject[], isYesOrNo: boolean): string {
  const text = values.map((value) => codeOf(value) ?? nameIn(value)).join(', ');
  return isYesOrNo && text !== 'false' ? stratifier : `${stratifier} = ${text}`;
}

export const populationsIn = ({ populations }: Group, { appliesTo }: Stratifier): Population[] =>
  populations.filter(({ code }) => appliesTo.length === 0 || appliesTo.includes(code));
