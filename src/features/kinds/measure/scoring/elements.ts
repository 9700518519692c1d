// How a Measure says what it is. Validation, comparison and scoring all read it this way.
import { asString, objectsIn, type Json } from '../../../../fhir/json.js';
import { codeOf, OBSERVATION } from '../../../../fhir/measure-elements.js';

export {
  basisOf,
  codeOf,
  extensionValues,
  OBSERVATION,
  scoringOf,
} from '../../../../fhir/measure-elements.js';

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

export const nameIn = (concept: Json | undefined): string | undefined =>
  asString(objectsIn(concept)[0]?.text) ?? codeOf(concept);
