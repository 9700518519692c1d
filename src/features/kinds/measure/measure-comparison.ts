import { groupedBy } from '../../../fhir/grouping.js';
import {
  asObject,
  asString,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import type { KindComparison, Offer } from '../../comparison/index.js';
import { basisOf, codeOf, scoringOf } from './scoring/elements.js';

/** What a report calls a stratifier or a supplemental data element. Tools make up new ids. */
const labelOf = ({ code, criteria, id }: JsonObject): string | undefined =>
  codeOf(code) ?? asString(asObject(code)?.text ?? asObject(criteria)?.expression ?? id);

/** A ratio may have two initial populations, and two observations. */
const named = (noun: string, labels: readonly (string | undefined)[], where = ''): string[] =>
  [...groupedBy(labels, (label) => label ?? '')].flatMap(([label, alike]) =>
    alike.map((_, index) => `The ${noun} "${label}"${index > 0 ? ` (${index + 1})` : ''}${where}`),
  );

function offeredByGroup(measure: Resource, group: JsonObject, index: number): Offer[] {
  const where = ` of group ${index + 1}`;
  const scoring = scoringOf(measure, group);
  const populations = objectsIn(group.population).map(({ code }) => codeOf(code));
  return [
    ...(scoring === undefined ? [] : [{ name: `The scoring${where}`, type: scoring }]),
    { name: `The population basis${where}`, type: basisOf(measure, group) ?? 'boolean' },
    ...named('population', populations, where),
    ...named('stratifier', objectsIn(group.stratifier).map(labelOf), where),
  ];
}

/** A Measure offers what its reports have, and what their numbers mean. */
export const MEASURE_COMPARISON: KindComparison = {
  offeredBy: (measure) => [
    ...objectsIn(measure.group).flatMap((group, index) => offeredByGroup(measure, group, index)),
    ...named('supplemental data', objectsIn(measure.supplementalData).map(labelOf)),
  ],
};
