import { asObject, asString, objectsIn, type Json, type JsonObject } from '../../../fhir/json.js';
import type { Variable, VariableLink, VariableRole } from './summary.shape.js';
import { conceptIn } from './values.js';

const ROLES = new Map<string, VariableRole>([
  ['population', 'population'],
  ['subpopulation', 'population'],
  ['exposure', 'exposure'],
  ['referenceExposure', 'comparator'],
  ['measuredVariable', 'outcome'],
  ['outcome', 'outcome'],
]);

function linkIn(value: Json | undefined, evidence: JsonObject): VariableLink | undefined {
  const link = asObject(value);
  const reference = asString(link?.reference);
  const contained = objectsIn(evidence.contained).find(
    ({ id }) => reference === `#${asString(id) ?? ''}`,
  );
  return link && { reference, display: asString(link.display), contained };
}

/** R4 lists the exposure states that are compared and marks none as the comparator, so none is made one. */
function variablesOfR4(evidence: JsonObject): Variable[] {
  const elements = {
    exposureBackground: 'population',
    exposureVariant: 'exposure',
    outcome: 'outcome',
  } as const;
  return Object.entries(elements).flatMap(([element, role]) =>
    objectsIn(evidence[element]).map((link, index) => ({
      path: `Evidence.${element}${role === 'population' ? '' : `[${index}]`}`,
      role,
      observed: linkIn(link, evidence),
    })),
  );
}

export const variablesOf = (evidence: JsonObject): Variable[] => [
  ...variablesOfR4(evidence),
  ...objectsIn(evidence.variableDefinition).map((definition, index) => {
    const statedRole = conceptIn(definition.variableRole, ROLES);
    return {
      path: `Evidence.variableDefinition[${index}]`,
      role: ROLES.get(statedRole?.code ?? '') ?? 'other',
      statedRole,
      description: asString(definition.description),
      observed: linkIn(definition.observed, evidence),
      intended: linkIn(definition.intended, evidence),
      directness: conceptIn(definition.directnessMatch),
    };
  }),
];
