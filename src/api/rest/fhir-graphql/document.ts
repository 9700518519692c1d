import {
  ExecutableDefinitionsRule,
  GraphQLError,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLString,
  Kind,
  KnownArgumentNamesRule,
  KnownDirectivesRule,
  KnownFragmentNamesRule,
  LoneAnonymousOperationRule,
  NoFragmentCyclesRule,
  NoUndefinedVariablesRule,
  OperationTypeNode,
  parse,
  ProvidedRequiredArgumentsRule,
  UniqueArgumentNamesRule,
  UniqueDirectivesPerLocationRule,
  UniqueFragmentNamesRule,
  UniqueOperationNamesRule,
  UniqueVariableNamesRule,
  validate,
  type ASTNode,
  type FragmentDefinitionNode,
  type OperationDefinitionNode,
} from 'graphql';
import { BadParameter, NotSupported, Refusal } from '../../../fhir/errors.js';
import { ownEntry, type JsonObject } from '../../../fhir/json.js';
import type { Settings } from '../../../settings.js';
import { demandWithinDepth, PARSE_OPTIONS } from '../../graphql/limits.js';
import { operationIn, type GraphqlRequest } from '../../graphql/request.js';
import { jsonOf } from '../../graphql/scalars.js';
import { DIRECTIVES } from './directives.js';

/** The one operation of a request that is to run. */
export interface Operation {
  definition: OperationDefinitionNode;
  fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  variables: JsonObject;
}

// FHIR allows queries that no schema would, such as `id: example`, so the planner checks the fields.
const WITHOUT_FIELDS = new GraphQLSchema({
  query: new GraphQLObjectType({ name: 'Root', fields: { unused: { type: GraphQLString } } }),
  directives: DIRECTIVES,
});

const RULES = [
  ExecutableDefinitionsRule,
  KnownArgumentNamesRule,
  KnownDirectivesRule,
  KnownFragmentNamesRule,
  LoneAnonymousOperationRule,
  NoFragmentCyclesRule,
  NoUndefinedVariablesRule,
  ProvidedRequiredArgumentsRule,
  UniqueArgumentNamesRule,
  UniqueDirectivesPerLocationRule,
  UniqueFragmentNamesRule,
  UniqueOperationNamesRule,
  UniqueVariableNamesRule,
];

/** Gives a refusal its place in the query. */
export const locatedAt = (node: ASTNode, error: unknown): unknown =>
  error instanceof Refusal
    ? new GraphQLError(error.message, { nodes: node, originalError: error })
    : error;

function variablesOf({ variableDefinitions = [] }: OperationDefinitionNode, given: JsonObject) {
  return Object.fromEntries(
    variableDefinitions.map((node) => {
      const name = node.variable.name.value;
      const sent = ownEntry(given, name);
      const value = sent === undefined && node.defaultValue ? jsonOf(node.defaultValue) : sent;
      if ((value ?? null) === null && node.type.kind === Kind.NON_NULL_TYPE)
        throw locatedAt(node, new BadParameter(`The variable $${name} needs a value.`));
      return [name, value ?? null];
    }),
  );
}

export function readOperation(
  { query, variables, operationName }: GraphqlRequest,
  settings: Settings,
): Operation {
  const document = parse(query, PARSE_OPTIONS);
  const [fault] = validate(WITHOUT_FIELDS, document, RULES, { maxErrors: 1 });
  if (fault !== undefined) throw fault;
  demandWithinDepth(document, settings);
  const definition = operationIn(document, operationName);
  if (definition.operation !== OperationTypeNode.QUERY) {
    const message = `$graphql runs no ${definition.operation}. Write through REST, or at /graphql.`;
    throw locatedAt(definition, new NotSupported(message));
  }
  const fragments = document.definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  return {
    definition,
    fragments: new Map(fragments.map((node) => [node.name.value, node])),
    variables: variablesOf(definition, variables),
  };
}
