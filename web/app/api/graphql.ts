import { initGraphQLTada, type TadaDocumentNode } from 'gql.tada';
import {
  Kind,
  print,
  type DefinitionNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type OperationDefinitionNode,
  type SelectionNode,
} from 'graphql';
import type { introspection } from '../../../.generated/graphql-env';
import { send } from './http';
import { dataIn, graphqlPost } from './transport';

export const graphql = initGraphQLTada<{
  introspection: introspection;
  disableMasking: true;
  scalars: { ID: string; JSON: unknown; Decimal: number };
}>();

export type Fragment<Fields> = TadaDocumentNode<Fields, never, unknown>;

const selecting = <Parent>(parent: Parent, selections: SelectionNode[]): Parent => ({
  ...parent,
  selectionSet: { kind: Kind.SELECTION_SET, selections },
});

/** Spreads a fragment that is chosen at run time into a query that has one top-level field. */
export function withFragment<Result, Variables>(
  query: TadaDocumentNode<Result, Variables>,
  fragment: Fragment<unknown> | undefined,
): TadaDocumentNode<Result, Variables> {
  if (fragment === undefined) return query;
  const { name } = fragment.definitions[0] as FragmentDefinitionNode;
  const spread = { kind: Kind.FRAGMENT_SPREAD, name } as const;
  const [operation, ...fragments] = query.definitions as [
    OperationDefinitionNode,
    ...DefinitionNode[],
  ];
  const [field] = operation.selectionSet.selections as [FieldNode];
  const extended = selecting(field, [...(field.selectionSet?.selections ?? []), spread]);
  return {
    ...query,
    definitions: [selecting(operation, [extended]), ...fragments, ...fragment.definitions],
  };
}

export async function request<Result, Variables>(
  document: TadaDocumentNode<Result, Variables>,
  variables: NoInfer<Variables>,
  token?: string | null,
): Promise<Result> {
  return dataIn(await send('/graphql', graphqlPost(print(document), variables), token));
}
