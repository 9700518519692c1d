export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export const UNREACHABLE = 'The server cannot be reached. Check your connection, then try again.';

export const hasStatus = (error: unknown, status: number): boolean =>
  error instanceof ApiError && error.status === status;

export async function sendWith(
  token: string | null,
  path: string,
  init: RequestInit,
): Promise<Response> {
  const headers = new Headers(init.headers);
  if (token !== null) headers.set('authorization', `Bearer ${token}`);
  try {
    return await fetch(path, { ...init, headers });
  } catch {
    throw new ApiError(UNREACHABLE, 0);
  }
}

export const graphqlPost = (
  query: string,
  variables: unknown,
  headers: Record<string, string> = {},
): RequestInit => ({
  method: 'POST',
  headers: { 'content-type': 'application/json', ...headers },
  body: JSON.stringify({ query, variables }),
});

interface Answer<Result> {
  data?: Result;
  errors?: { message: string; extensions?: { status?: number } }[];
}

/** The data of a GraphQL answer. Its first error is thrown. */
export async function dataIn<Result>(
  response: Response,
  parse: (text: string) => unknown = JSON.parse,
): Promise<Result> {
  const answer = response.text().then(parse);
  const { data, errors = [] } = (await answer.catch(() => ({}))) as Answer<Result>;
  const [error] = errors;
  if (error === undefined && data !== undefined) return data;
  throw new ApiError(
    error?.message ?? `The server answered with status ${response.status}.`,
    error?.extensions?.status ?? response.status,
  );
}
