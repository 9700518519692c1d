import { asObject, asString, objectsIn, type Json, type JsonObject } from '../../../fhir/json.js';
import { conceptIn, type Concept } from './values.js';

export type VariableRole = 'population' | 'exposure' | 'comparator' | 'outcome' | 'other';

const ROLES = new Map<string, VariableRole>([
  ['population', 'population'],
  ['subpopulation', 'population'],
  ['exposure', 'exposure'],
  ['referenceExposure', 'comparator'],
  ['measuredVariable', 'outcome'],
  ['outcome', 'outcome'],
]);

/** A reference to an EvidenceVariable or a Group. */
export interface VariableLink {
  reference: string | undefined;
  display: string | undefined;
  /** What it leads to, if that is contained in the Evidence. */
  contained: JsonObject | undefined;
}

export interface Variable {
  path: string;
  role: VariableRole;
  /** As the resource codes it. R4 has none: there the element gives the role. */
  statedRole?: Concept | undefined;
  description?: string | undefined;
  observed: VariableLink | undefined;
  intended?: VariableLink | undefined;
  directness?: Concept | undefined;
}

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
