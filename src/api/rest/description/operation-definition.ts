import { capitalized, definitionsOf } from '../../../fhir/definitions.js';
import type { JsonObject, Resource } from '../../../fhir/json.js';
import type { FhirRelease } from '../../../fhir/release.js';
import { PRODUCT_VERSION } from '../../../installation.js';
import type { ParameterSpecs } from '../../shapes/parameters.js';
import type { Operation } from '../operation-route.js';
import type { Call } from '../route.js';

const idOf = ({ name }: Operation): string => `canonry-${name}`;

export const definitionUrlOf = (base: string, operation: Operation): string =>
  `${base}/OperationDefinition/${idOf(operation)}`;

export const isOnTypes = ({ levels }: Operation): boolean =>
  levels.some((level) => level !== 'system');

export const typesOf = (operation: Operation, fhir: FhirRelease): string[] =>
  definitionsOf(fhir).resourceTypes.filter(
    (type) => isOnTypes(operation) && operation.route.servesType?.(type, { fhir }),
  );

const inputsOf = (specs: ParameterSpecs): JsonObject[] =>
  Object.entries(specs).map(([name, spec]) => ({
    name,
    use: 'in',
    min: spec.required ? 1 : 0,
    max: spec.list ? '*' : '1',
    documentation:
      spec.documentation +
      (spec.alias ? ` Also named ${spec.alias}.` : '') +
      (spec.choices ? ` One of: ${spec.choices.join(', ')}.` : ''),
    ...(spec.parts ? { part: inputsOf(spec.parts) } : { type: spec.type }),
  }));

/** The OperationDefinition of one of the server's own operations, if that is what a read asks for. */
export function ownOperationDefinition(
  { base, fhir, id }: Call,
  operations: readonly Operation[],
): Resource | undefined {
  const operation = operations.find((candidate) => idOf(candidate) === id);
  if (operation === undefined) return undefined;
  return {
    resourceType: 'OperationDefinition',
    id,
    url: definitionUrlOf(base, operation),
    version: PRODUCT_VERSION,
    name: operation.name.split(/[-.]/).map(capitalized).join(''),
    status: 'active',
    kind: 'operation',
    description: operation.description,
    affectsState: operation.changesState,
    code: operation.name,
    resource: isOnTypes(operation) ? typesOf(operation, fhir) : undefined,
    system: operation.levels.includes('system'),
    type: isOnTypes(operation),
    instance: operation.levels.includes('instance'),
    parameter: [
      ...inputsOf(operation.typeLevelParameters),
      { name: 'return', use: 'out', min: 1, max: '1', type: operation.returns },
    ],
  };
}
