import type { Context } from '../../../../core/evaluation/logic/evaluation.js';
import type { LinkedProgram } from '../../../../core/evaluation/program/linked-program.js';
import { isFunction } from '../../../../core/evaluation/program/named-targets.js';
import { FhirValue, itemsOf, Tuple, type Value } from '../../../../core/evaluation/values/value.js';
import { groupedBy } from '../../../../fhir/grouping.js';
import { objectsIn, type JsonObject, type Resource } from '../../../../fhir/json.js';
import { expressionOf } from '../scoring/groups.js';
import type { ReportType, Supplement } from '../scoring/report.js';
import { asConcept } from './concepts.js';
import { requiredTargets } from './criteria.js';

/** The usual definitions of race, ethnicity and payer give tuples, with the codes in one element. */
function codedPartsOf(value: Value): Value[] {
  const inner =
    value instanceof Tuple && (value.elements.get('codes') ?? value.elements.get('code'));
  return inner ? itemsOf(inner) : [value];
}

function observationsOf(name: string, concepts: JsonObject[], type: ReportType): JsonObject[] {
  const code = { text: name };
  if (type === 'individual') {
    return concepts.map((valueCodeableConcept) => ({ code, valueCodeableConcept }));
  }
  const alike = [...groupedBy(concepts, (it) => JSON.stringify(it)).values()];
  const component = alike.map((same) => ({ code: same[0], valueInteger: same.length }));
  return component.length > 0 ? [{ code, component }] : [];
}

/** A resource is referred to. Other values become Observations: one each, or one with counts. */
export async function supplementOf(
  program: LinkedProgram,
  measure: Resource,
  patients: Context[],
  type: ReportType,
): Promise<Supplement> {
  const references = new Set<string>();
  const observations: JsonObject[] = [];
  for (const element of objectsIn(measure.supplementalData)) {
    const name = expressionOf(element, 'An element of supplemental data');
    const target = requiredTargets(program, name, 'supplemental data').find(
      (it) => !isFunction(it),
    );
    if (target === undefined) continue;
    const concepts: JsonObject[] = [];
    for (const patient of patients) {
      for (const value of itemsOf(await patient.definition(target)).flatMap(codedPartsOf)) {
        if (value instanceof FhirValue && value.reference) references.add(value.reference);
        else if (value !== null) concepts.push(asConcept(value));
      }
    }
    observations.push(...observationsOf(name, concepts, type));
  }
  const idOf = (at: number) => `supplemental-${at + 1}`;
  return {
    contained: observations.map((it, at) => ({
      resourceType: 'Observation',
      id: idOf(at),
      status: 'final',
      ...it,
    })),
    references: [...observations.map((_, at) => `#${idOf(at)}`), ...references],
  };
}
