import { conceptJson } from '../../../../core/evaluation/results/parameter-writer.js';
import { unwrapped } from '../../../../core/evaluation/values/properties.js';
import { shortText } from '../../../../core/evaluation/values/text.js';
import { Code, Concept, FhirValue, type Value } from '../../../../core/evaluation/values/value.js';
import type { JsonObject } from '../../../../fhir/json.js';

/** A value as a CodeableConcept, which is all that a report has to name a stratum with. */
export function asConcept(wrapped: Value): JsonObject {
  const value = unwrapped(wrapped);
  if (value instanceof Code) return conceptJson(new Concept([value]));
  if (value instanceof Concept) return conceptJson(value);
  if (value instanceof FhirValue) {
    if (value.typeNames.includes('CodeableConcept')) return value.json;
    if (value.typeNames.includes('Coding')) return { coding: [value.json] };
  }
  return { text: typeof value === 'string' && value.trim() !== '' ? value : shortText(value) };
}
