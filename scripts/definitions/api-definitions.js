// What the rules in src/core/validation/rules/resources compare an author's definitions with.

const parameterOf = ({ name, use, min, max, type }) => ({ name, use, min, max, type });

/** HL7's SearchParameters and OperationDefinitions by type and url, with only the elements that are compared. */
export const distillApiDefinitions = ({ searchParameters, operationDefinitions }) => ({
  SearchParameter: Object.fromEntries(
    searchParameters.map(({ url, type, base }) => [url, { type, base }]),
  ),
  OperationDefinition: Object.fromEntries(
    operationDefinitions.map(({ url, kind, parameter }) => [
      url,
      { kind, parameter: parameter?.map(parameterOf) },
    ]),
  ),
});
