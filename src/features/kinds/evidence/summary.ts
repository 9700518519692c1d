import type { Finding } from '../../../fhir/finding.js';
import { asString, objectsIn, type Json, type JsonObject } from '../../../fhir/json.js';
import { flagsOf } from './flags.js';
import { statisticsOf, type Statistic } from './statistics.js';
import { conceptIn, notesIn, type Concept } from './values.js';
import { variablesOf, type Variable } from './variables.js';

export interface Certainty {
  type: Concept | undefined;
  rating: Concept | undefined;
  description: string | undefined;
  rater: string | undefined;
  notes: string[];
  subcomponents: Certainty[];
}

export interface Summary {
  assertion: string | undefined;
  synthesisType: Concept | undefined;
  studyDesigns: Concept[];
  variables: Variable[];
  statistics: Statistic[];
  certainty: Certainty[];
  flags: Finding[];
}

const certaintyIn = (list: Json | undefined): Certainty[] =>
  objectsIn(list).map((certainty) => ({
    type: conceptIn(certainty.type),
    rating: conceptIn(certainty.rating),
    description: asString(certainty.description),
    rater: asString(certainty.rater),
    notes: notesIn(certainty),
    subcomponents: certaintyIn(certainty.subcomponent),
  }));

/** One shape for the Evidence of every FHIR release. It holds what the resource says, and computes nothing. */
export function summaryOf(evidence: JsonObject): Summary {
  const statistics = statisticsOf(evidence);
  return {
    assertion: asString(evidence.assertion),
    synthesisType: conceptIn(evidence.synthesisType),
    studyDesigns: objectsIn(evidence.studyDesign ?? evidence.studyType).flatMap(
      (it) => conceptIn(it) ?? [],
    ),
    variables: variablesOf(evidence),
    statistics,
    certainty: certaintyIn(evidence.certainty),
    flags: statistics.flatMap(flagsOf),
  };
}
