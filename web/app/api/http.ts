import { storedToken } from './token';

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

export async function send(
  path: string,
  init: RequestInit = {},
  token = storedToken(),
): Promise<Response> {
  const headers = new Headers(init.headers);
  if (token !== null) headers.set('authorization', `Bearer ${token}`);
  try {
    return await fetch(path, { ...init, headers });
  } catch {
    throw new ApiError(UNREACHABLE, 0);
  }
}

/** The words of an OperationOutcome, or else the status. */
export function errorFromOutcome(body: string, status: number): ApiError {
  try {
    const { issue } = JSON.parse(body) as {
      issue: { diagnostics?: string; details?: { text?: string } }[];
    };
    return new ApiError(issue.map((it) => it.details?.text ?? it.diagnostics).join(' '), status);
  } catch {
    return new ApiError(`The server answered with status ${status}.`, status);
  }
}

export async function get(path: string, accept = 'application/fhir+json'): Promise<Response> {
  const response = await send(path, { headers: { accept }, cache: 'no-store' });
  if (response.ok) return response;
  throw errorFromOutcome(await response.text(), response.status);
}

/** A plain link could not carry the token. */
export async function download(path: string, accept: string, name: string): Promise<void> {
  saveFile(await (await get(path, accept)).blob(), name);
}

export function saveFile(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
