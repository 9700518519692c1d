import { refreshIfDue, refreshRefused } from './refresh';
import { storedToken } from './token';
import { ApiError, sendWith } from './transport';

export { ApiError, hasStatus, UNREACHABLE } from './transport';

/** Without `token`, it sends the stored one, which is refreshed if need be. */
export async function send(
  path: string,
  init: RequestInit = {},
  token?: string | null,
): Promise<Response> {
  if (token !== undefined) return sendWith(token, path, init);
  await refreshIfDue();
  const sent = storedToken();
  const response = await sendWith(sent, path, init);
  // A 401 comes before the server has done anything, so a write can be sent again too.
  return response.status === 401 && sent !== null && (await refreshRefused(sent))
    ? sendWith(storedToken(), path, init)
    : response;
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
