// A Measure's groups and criteria, as they are written.
import {
  asObject,
  asString,
  objectsIn,
  type Json,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';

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

export const OBSERVATION = 'measure-observation';

/** Of HL7's code system, where a concept has codes of several. */
export function codeOf(concept: Json | undefined): string | undefined {
  const codings = objectsIn(asObject(concept)?.coding);
  const ofHl7 = codings.find(({ system }) => asString(system)?.includes('hl7.org/'));
  return asString((ofHl7 ?? codings[0])?.code);
}

/** R4 has extensions for what R5 has elements. A group's own goes before its Measure's. */
function settingOf(measure: Resource, group: JsonObject, element: string, extension: string) {
  const pattern = new RegExp(`/(cqfm|cqm)-${extension}$`);
  return [group, measure]
    .map((holder) => {
      const found = objectsIn(holder.extension).find(({ url }) =>
        pattern.test(asString(url) ?? ''),
      );
      return holder[element] ?? found?.valueCodeableConcept ?? found?.valueCode;
    })
    .find(Boolean);
}

export const scoringOf = (measure: Resource, group: JsonObject): string | undefined =>
  codeOf(settingOf(measure, group, 'scoring', 'scoring'));

/** `boolean` counts patients, and a resource type counts episodes. */
export const basisOf = (measure: Resource, group: JsonObject): string =>
  asString(settingOf(measure, group, 'basis', 'populationBasis')) ?? 'boolean';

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
