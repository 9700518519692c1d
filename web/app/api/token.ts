const KEY = 'canonry-token';
const REFRESH_KEY = 'canonry-refresh';
const EARLY_MS = 60_000;

export interface Refresh {
  refreshToken: string;
  /** When to use it, by this browser's clock. If null, only once the token is refused. */
  dueAt: number | null;
}

/** A minute before a JWT expires, or halfway through a life of under two minutes. */
function refreshTimeOf(jwt: string): number | null {
  const payload = (jwt.split('.')[1] ?? '').replaceAll('-', '+').replaceAll('_', '/');
  const now = Date.now();
  // Counting from `iat` holds even if this machine's clock is wrong.
  const { exp, iat = now / 1000 } = JSON.parse(atob(payload)) as { exp: number; iat?: number };
  const lifeMs = (exp - iat) * 1000;
  return lifeMs > 0 ? now + Math.max(lifeMs - EARLY_MS, lifeMs / 2) : null;
}

export const storedRefresh = (): Refresh | null =>
  JSON.parse(localStorage.getItem(REFRESH_KEY) ?? 'null') as Refresh | null;
export const storeRefresh = (refresh: Refresh): void =>
  localStorage.setItem(REFRESH_KEY, JSON.stringify(refresh));

export const storedToken = (): string | null => localStorage.getItem(KEY);

export function storeToken(token: string, refreshToken: string | null = null): void {
  localStorage.setItem(KEY, token);
  if (refreshToken === null) localStorage.removeItem(REFRESH_KEY);
  else storeRefresh({ refreshToken, dueAt: refreshTimeOf(token) });
}

export function forgetToken(): void {
  localStorage.removeItem(REFRESH_KEY);
  localStorage.removeItem(KEY);
}

/** The link of a first start carries a token. It leaves the address before anything is drawn. */
export function takeTokenFromAddress(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (location.pathname !== '/sign-in' || !token) return;
  history.replaceState(null, '', '/');
  storeToken(token);
}
