import { initGraphQLTada, type TadaDocumentNode } from 'gql.tada';
import { print } from 'graphql';
import type { introspection } from '../../../.generated/graphql-env';
import { ApiError, send } from './http';

export const graphql = initGraphQLTada<{
  introspection: introspection;
  disableMasking: true;
  scalars: { ID: string; JSON: unknown; Decimal: number };
}>();

interface Answer<Result> {
  data?: Result;
  errors?: { message: string; extensions?: { status?: number } }[];
}

export async function request<Result, Variables>(
  document: TadaDocumentNode<Result, Variables>,
  variables: NoInfer<Variables>,
  token?: string | null,
): Promise<Result> {
  const body = JSON.stringify({ query: print(document), variables });
  const response = await send(
    '/graphql',
    { method: 'POST', headers: { 'content-type': 'application/json' }, body },
    token,
  );
  const { data, errors = [] } = (await response.json().catch(() => ({}))) as Answer<Result>;
  const [error] = errors;
  if (error === undefined && data !== undefined) return data;
  throw new ApiError(
    error?.message ?? `The server answered with status ${response.status}.`,
    error?.extensions?.status ?? response.status,
  );
}
