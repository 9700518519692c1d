// The CQL that a Measure names, with where it names it.
import { asObject, objectsIn, type JsonObject, type Resource } from '../../../fhir/json.js';
import { definitionNamedBy, type NamedDefinition } from '../../../fhir/named-definitions.js';
import { codeOf, OBSERVATION } from './scoring/elements.js';

/** An expression in CQL that a Measure gives for one of its parts. */
export interface Criterion extends NamedDefinition {
  /** Of its Expression. */
  path: string;
  /** An observation is a function of each member of a population. */
  isObservation: boolean;
}

interface Part {
  path: string;
  element: JsonObject;
}

const partsOf = ({ path, element }: Part, name: string): Part[] =>
  objectsIn(element[name]).map((it, index) => ({ path: `${path}.${name}[${index}]`, element: it }));

function criterionOf({ path, element }: Part): Criterion[] {
  const named = definitionNamedBy(asObject(element.criteria) ?? {});
  const isObservation = codeOf(element.code) === OBSERVATION;
  return named ? [{ ...named, path: `${path}.criteria`, isObservation }] : [];
}

/** Those of its populations, stratifiers, their components, and supplemental data. */
export function criteriaOf(measure: Resource): Criterion[] {
  const root = { path: 'Measure', element: measure };
  const ofGroups = partsOf(root, 'group').flatMap((group) => [
    ...partsOf(group, 'population'),
    ...partsOf(group, 'stratifier').flatMap((it) => [it, ...partsOf(it, 'component')]),
  ]);
  return [...ofGroups, ...partsOf(root, 'supplementalData')].flatMap(criterionOf);
}
