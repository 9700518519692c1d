import {
  getNamedType,
  getNullableType,
  isListType,
  Kind,
  type DocumentNode,
  type GraphQLSchema,
  type SelectionSetNode,
} from 'graphql';
import { getComplexity, type ComplexityEstimator } from 'graphql-query-complexity';
import { LimitExceeded, messageOf, Refusal } from '../../fhir/errors.js';
import type { Settings } from '../../settings.js';

// Validating a document takes time that grows with the square of its fields.
export const PARSE_OPTIONS = { maxLexicalTokens: 5000 };
export const ASSUMED_LIST_LENGTH = 10;

/** Introspection is left out: tools nest it deeply, and GraphQL has its own bound for it. */
function depthOf(document: DocumentNode): number {
  const fragments = new Map(
    document.definitions.flatMap((node) =>
      node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node.selectionSet]] : [],
    ),
  );
  const known = new Map<SelectionSetNode, number>();
  function measure(set: SelectionSetNode | undefined): number {
    if (set === undefined) return 0;
    const depth =
      known.get(set) ??
      Math.max(
        ...set.selections.map((node) => {
          if (node.kind === Kind.FIELD)
            return node.name.value.startsWith('__') ? 1 : 1 + measure(node.selectionSet);
          return measure(
            node.kind === Kind.INLINE_FRAGMENT ? node.selectionSet : fragments.get(node.name.value),
          );
        }),
      );
    known.set(set, depth);
    return depth;
  }
  return Math.max(
    ...document.definitions.map((node) =>
      node.kind === Kind.OPERATION_DEFINITION ? measure(node.selectionSet) : 0,
    ),
  );
}

/** A field costs 1, or its price. What is below a page counts `first` times, and below other lists that lead to artifacts, ten times. */
const estimateFor =
  ({ maxPageSize }: Settings): ComplexityEstimator =>
  ({ field, args, childComplexity }) => {
    const { complexity } = field.extensions as { complexity?: number };
    const price = complexity ?? 1;
    const first = (args as { first?: number | null }).first;
    if (typeof first === 'number')
      return price + Math.max(1, Math.min(first, maxPageSize)) * childComplexity;
    const fansOut =
      isListType(getNullableType(field.type)) &&
      field.name !== 'nodes' &&
      ['Artifact', 'Dependency'].includes(getNamedType(field.type).name);
    return price + (fansOut ? ASSUMED_LIST_LENGTH : 1) * childComplexity;
  };

/** GraphQL parses and validates by recursion, so a document can exhaust the stack before it is measured. */
export const explainOverflow = (error: unknown, { maxGraphqlDepth }: Settings): unknown =>
  error instanceof RangeError && error.message.includes('call stack')
    ? new LimitExceeded("The query's depth", String(maxGraphqlDepth), '--max-graphql-depth')
    : error;

export function demandWithinDepth(query: DocumentNode, { maxGraphqlDepth }: Settings): void {
  const depth = depthOf(query);
  if (depth > maxGraphqlDepth)
    throw new LimitExceeded(
      `The query's depth of ${depth}`,
      String(maxGraphqlDepth),
      '--max-graphql-depth',
    );
}

export function demandWithinCost(cost: number, { maxGraphqlCost }: Settings): void {
  if (cost > maxGraphqlCost)
    throw new LimitExceeded(
      `The query's cost of ${cost}`,
      String(maxGraphqlCost),
      '--max-graphql-cost',
    );
}

/** Refuses a valid document that is too deep or too costly, before any of it runs. */
export function demandWithinLimits(
  schema: GraphQLSchema,
  query: DocumentNode,
  variables: Record<string, unknown> | undefined,
  operationName: string | undefined,
  settings: Settings,
): void {
  demandWithinDepth(query, settings);
  let cost: number;
  try {
    cost = getComplexity({
      schema,
      query,
      variables,
      operationName,
      estimators: [estimateFor(settings)],
    });
  } catch (error) {
    throw new Refusal('too-large', {
      code: 'too-costly',
      message: `The query's cost cannot be worked out: ${messageOf(error)}`,
    });
  }
  demandWithinCost(cost, settings);
}
