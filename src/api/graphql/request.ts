import {
  getOperationAST,
  Kind,
  OperationTypeNode,
  type DocumentNode,
  type OperationDefinitionNode,
} from 'graphql';
import { BadParameter } from '../../fhir/errors.js';
import { quoted } from '../../fhir/finding.js';
import { asObject, asString, type Json, type JsonObject } from '../../fhir/json.js';
import { parseJson } from '../../fhir/json-parser.js';
import type { Settings } from '../../settings.js';
import { acceptedTypes } from '../rest/representation.js';

const [PLAIN, GRAPHQL_RESPONSE] = ['application/json', 'application/graphql-response+json'];

export interface GraphqlRequest {
  query: string;
  variables: JsonObject;
  operationName: string | undefined;
}

export function graphqlRequestIn(body: Json, settings: Settings): GraphqlRequest {
  const { query, variables: given, operationName } = asObject(body) ?? {};
  // Mercurius would take any JSON in place of a query for a syntax tree.
  if (
    typeof query !== 'string' ||
    !/^\s*([a-zA-Z#]|\{\s*[^\s"}])/.test(query) ||
    /^\s*(true|false|null)\s*$/.test(query)
  ) {
    throw new BadParameter(
      'Send {"query": "…"} with a GraphQL document, and with "variables" if it has any.',
    );
  }
  const variables = asObject(
    typeof given === 'string' && given !== '' ? parseJson(given, settings) : given || {},
  );
  if (variables === undefined) throw new BadParameter('"variables" must be an object.');
  return { query, variables, operationName: asString(operationName) || undefined };
}

export function operationIn(
  document: DocumentNode,
  name: string | undefined,
): OperationDefinitionNode {
  const operation = getOperationAST(document, name);
  if (operation) return operation;
  throw new BadParameter(
    name === undefined
      ? 'Send one operation, or name the one to run in "operationName".'
      : `The document has no operation ${quoted(name)}.`,
  );
}

/** Whether the operation may commit one mutation, and then begin another. */
export function hasSeveralMutations(document: DocumentNode, name: string | undefined): boolean {
  const operation = getOperationAST(document, name);
  if (operation?.operation !== OperationTypeNode.MUTATION) return false;
  const steps = operation.selectionSet.selections.filter(
    (node) => node.kind !== Kind.FIELD || node.name.value !== '__typename',
  );
  return steps.length > 1 || steps.some(({ kind }) => kind !== Kind.FIELD);
}

/** GraphQL's own media type is for those who name it, and do not prefer plain JSON. */
export function contentTypeFor(accept = ''): string {
  const preferred = /graphql-response/i.test(accept)
    ? acceptedTypes(accept).find((type) => type === PLAIN || type === GRAPHQL_RESPONSE)
    : undefined;
  return `${preferred ?? PLAIN}; charset=utf-8`;
}
