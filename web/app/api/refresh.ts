import { forgetToken, storedRefresh, storedToken, storeRefresh, storeToken } from './token';
import { dataIn, graphqlPost, hasStatus, sendWith } from './transport';

const HEADER = 'canonry-refresh-token';
const CHECK_EVERY_MS = 5000;
const TRY_AGAIN_MS = 15_000;
// What one tab stores reaches the others a moment later, and may come after the lock does.
const HOLD_LOCK_MS = 500;

const REDEEM = `mutation Redeem($code: String!, $verifier: String!, $redirectUri: String!) {
  token: redeemAuthorizationCode(code: $code, verifier: $verifier, redirectUri: $redirectUri)
}`;
const NO_GRANT = { code: '', verifier: '', redirectUri: '' };

export interface Tokens {
  token: string;
  refreshToken?: string | null;
}

export async function redeem(
  grant: typeof NO_GRANT,
  headers?: Record<string, string>,
): Promise<Tokens> {
  const response = await sendWith(null, '/graphql', graphqlPost(REDEEM, grant, headers));
  const { token } = await dataIn<{ token: string }>(response);
  return { token, refreshToken: response.headers.get(HEADER) };
}

/** Anything else, such as an issuer that is down, may pass. */
const isFinal = (error: unknown): boolean =>
  [400, 401, 403].some((status) => hasStatus(error, status));

async function replace(stale: string | null): Promise<void> {
  const { refreshToken } = storedRefresh() ?? {};
  // Any tab may have refreshed, signed out or signed in anew, before the request or during it.
  const isCurrent = () => storedToken() === stale;
  if (refreshToken === undefined || !isCurrent()) return;
  try {
    const fresh = await redeem(NO_GRANT, { [HEADER]: refreshToken });
    if (isCurrent()) storeToken(fresh.token, fresh.refreshToken);
  } catch (error) {
    if (!isCurrent()) return;
    storeRefresh({ refreshToken, dueAt: isFinal(error) ? null : Date.now() + TRY_AGAIN_MS });
    throw error;
  }
}

let refreshing: Promise<void> | undefined;

/** One at a time among all tabs: an issuer may end a sign-in whose refresh token is used twice. */
const refresh = (stale: string | null): Promise<void> =>
  (refreshing ??= new Promise<void>((resolve, reject) => {
    navigator.locks
      .request(HEADER, async () => {
        await replace(stale).then(resolve, reject);
        await new Promise((release) => setTimeout(release, HOLD_LOCK_MS));
      })
      .catch(reject);
  }).finally(() => (refreshing = undefined)));

/** A failure interrupts nobody, since the token may still hold. */
export async function refreshIfDue(): Promise<void> {
  if ((storedRefresh()?.dueAt ?? Infinity) <= Date.now())
    await refresh(storedToken()).catch(() => undefined);
}

/** So that a page that sends nothing for a while stays signed in. Gives the way to stop. */
export function keepRefreshing(): () => void {
  const timer = setInterval(() => void refreshIfDue(), CHECK_EVERY_MS);
  return () => clearInterval(timer);
}

/** Tells whether a token that got 401 has a successor. If the issuer refuses one, the sign-in is over. */
export async function refreshRefused(token: string): Promise<boolean> {
  if (storedRefresh() === null) return false;
  try {
    await refresh(token);
    return storedToken() !== null;
  } catch (error) {
    if (!isFinal(error)) throw error;
    forgetToken();
    const { pathname, search } = location;
    if (pathname !== '/sign-in')
      location.assign(`/sign-in?expired&next=${encodeURIComponent(pathname + search)}`);
    return false;
  }
}
