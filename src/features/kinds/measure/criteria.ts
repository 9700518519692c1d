// The CQL that a Measure names, with where it names it.
import {
  asObject,
  asString,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import { codeOf, OBSERVATION } from './scoring/elements.js';

/** An expression in CQL that a Measure gives for one of its parts. */
export interface Criterion {
  /** Of its Expression. */
  path: string;
  text: string;
  /** Whether its language allows any CQL, and not only a name. */
  mayBeInline: boolean;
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
  const { language, expression, reference } = asObject(element.criteria) ?? {};
  const [, form] =
    /^text\/cql(?:[.-](identifier|expression))?$/.exec(asString(language) ?? '') ?? [];
  const isCql = form !== undefined || language === 'text/cql';
  // With a reference, it is in another Library than the Measure's.
  if (!isCql || typeof expression !== 'string' || reference !== undefined) return [];
  if (form === 'expression') return [];
  return [
    {
      path: `${path}.criteria`,
      text: expression,
      mayBeInline: form === undefined,
      isObservation: codeOf(element.code) === OBSERVATION,
    },
  ];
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
