import type { Measurement } from '../../../../contract/test-results.js';
import { OBSERVATION } from './elements.js';
import type { Population } from './groups.js';
import {
  membersIn,
  observedValues,
  populationsIn,
  strataOf,
  stratumName,
  type Member,
  type ScoredGroup,
} from './tally.js';

export type Place = Pick<Measurement, 'group' | 'stratum'>;

export const placeOf = (group: string | undefined, stratum?: string): Place => ({
  ...(group !== undefined && { group }),
  ...(stratum !== undefined && { stratum }),
});

const measure = (members: Member[], populations: Population[], place: Place): Measurement[] =>
  populations.map((population) => ({
    what: population.what,
    ...place,
    value:
      population.code === OBSERVATION
        ? observedValues(members, population)
        : membersIn(members, population).length,
  }));

/** The stratum `false` is left out, as it follows from the group and the stratum `true`. */
export function measurementsOf(scored: ScoredGroup): Measurement[] {
  const { group, members, yesOrNo } = scored;
  const inStrata = group.stratifiers.flatMap((stratifier) => {
    const isYesOrNo = yesOrNo.has(stratifier);
    return strataOf(scored, stratifier)
      .slice(0, isYesOrNo ? 1 : undefined)
      .flatMap((stratum) => {
        const place = placeOf(group.label, stratumName(stratifier.name, stratum.values, isYesOrNo));
        return measure(stratum.members, populationsIn(group, stratifier), place);
      });
  });
  return [...measure(members, group.populations, placeOf(group.label)), ...inStrata];
}
