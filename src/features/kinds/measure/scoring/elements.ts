// How a Measure says what it is. Validation, comparison and scoring all read it this way.
import { asString, objectsIn, type Json, type JsonObject } from '../../../../fhir/json.js';

export const OBSERVATION = 'measure-observation';

/** From the Quality Measure guide's table of populations by scoring. */
export const POPULATIONS_OF = {
  proportion: {
    required: ['initial-population', 'denominator', 'numerator'],
    optional: [
      'denominator-exclusion',
      'denominator-exception',
      'numerator-exclusion',
      OBSERVATION,
    ],
  },
  ratio: {
    required: ['initial-population', 'denominator', 'numerator'],
    optional: ['denominator-exclusion', 'numerator-exclusion', OBSERVATION],
  },
  'continuous-variable': {
    required: ['initial-population', 'measure-population', OBSERVATION],
    optional: ['measure-population-exclusion'],
  },
  cohort: { required: ['initial-population'], optional: [] },
} satisfies Record<string, { required: string[]; optional: string[] }>;

export type Scoring = keyof typeof POPULATIONS_OF;

export const isScoring = (code: string | undefined): code is Scoring =>
  code !== undefined && Object.hasOwn(POPULATIONS_OF, code);

/** The codes of the populations that the scoring needs and that are not among `codes`. */
export const lackingPopulations = (scoring: Scoring, codes: readonly unknown[]): string[] =>
  POPULATIONS_OF[scoring].required.filter((code) => !codes.includes(code));

/** Of HL7's code system, where a concept has codes of several. */
export function codeOf(concept: Json | undefined): string | undefined {
  const codings = objectsIn(concept).flatMap(({ coding }) => objectsIn(coding));
  const ofHl7 = codings.find(({ system }) => asString(system)?.includes('hl7.org/'));
  return asString((ofHl7 ?? codings[0])?.code);
}

export const nameIn = (concept: Json | undefined): string | undefined =>
  asString(objectsIn(concept)[0]?.text) ?? codeOf(concept);

const textOf = (value: Json | undefined) => asString(value) ?? codeOf(value);

/** The US and the international guides give the same extensions different prefixes. */
export function extensionValues({ extension }: JsonObject, name: string): string[] {
  const pattern = new RegExp(`[/.](cqfm|cqf|cqm|crmi)-${name}$`);
  return objectsIn(extension)
    .filter(({ url }) => pattern.test(asString(url) ?? ''))
    .flatMap((it) => textOf(it.valueCode ?? it.valueString ?? it.valueCodeableConcept) ?? []);
}

/** R4 has extensions for what R5 has elements. A group's own goes before its Measure's. */
const settingOf = (holders: JsonObject[], element: string, extension: string) =>
  holders.flatMap((it) => textOf(it[element]) ?? extensionValues(it, extension))[0];

export const scoringOf = (measure: JsonObject, group: JsonObject): string | undefined =>
  settingOf([group, measure], 'scoring', 'scoring');

/** `boolean` counts patients, and a resource type counts episodes. */
export const basisOf = (measure: JsonObject, group: JsonObject): string | undefined =>
  settingOf([group, measure], 'basis', 'populationBasis');
