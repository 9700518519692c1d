import { asString, objectsIn, type Json, type JsonObject } from '../../../fhir/json.js';
import { flagsOf } from './flags.js';
import { statisticsOf } from './statistics.js';
import type { Certainty, Summary } from './summary.shape.js';
import { conceptIn, notesIn } from './values.js';
import { variablesOf } from './variables.js';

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
