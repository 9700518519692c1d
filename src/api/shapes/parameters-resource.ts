import { listOrNothing, type JsonObject, type Resource } from '../../fhir/json.js';

export const parameters = (parameter: JsonObject[]): Resource => ({
  resourceType: 'Parameters',
  parameter: listOrNothing(parameter),
});

/** One parameter or part for each value that there is. */
export const parts = (
  name: string,
  type: string,
  ...values: (string | number | boolean | null | undefined)[]
): JsonObject[] =>
  values
    .filter((value) => value != null && value !== '')
    .map((value) => ({ name, [`value${type}`]: value }));
