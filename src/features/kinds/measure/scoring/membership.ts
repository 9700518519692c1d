// Which populations a patient or an episode is in, given the criteria that it meets.
import { OBSERVATION } from './elements.js';
import type { Group, Population } from './groups.js';

/** The population that each is drawn from, then those whose members it leaves out. */
const RULES: Record<string, [within: string, ...unless: string[]] | undefined> = {
  denominator: ['initial-population'],
  'denominator-exclusion': ['denominator'],
  numerator: ['denominator', 'denominator-exclusion'],
  'numerator-exclusion': ['numerator'],
  'denominator-exception': ['denominator', 'denominator-exclusion', 'numerator'],
  'measure-population': ['initial-population'],
  'measure-population-exclusion': ['measure-population'],
};

export const populationWith = (group: Group, code: string): Population | undefined =>
  group.populations.find((it) => it.code === code);

/** A member of a population is observed unless it is in that population's exclusion. */
export const exclusionOf = (group: Group, { code }: Population): Population | undefined =>
  populationWith(group, `${code}-exclusion`);

/** The result has an observation if the patient or episode is to be observed. */
export function populationsOf(
  group: Group,
  meets: (population: Population) => boolean,
): Set<Population> {
  const isIn = (population: Population | undefined): boolean => {
    if (population === undefined) return false;
    const { code, source } = population;
    if (code === OBSERVATION) return isIn(source) && !isIn(source && exclusionOf(group, source));
    if (!meets(population)) return false;
    // A ratio's numerator does not depend on its denominator.
    if (source !== undefined) return isIn(source);
    const [within, ...unless] = (RULES[code] ?? []).map((it) => populationWith(group, it));
    return within === undefined || (isIn(within) && !unless.some(isIn));
  };
  return new Set(group.populations.filter(isIn));
}
