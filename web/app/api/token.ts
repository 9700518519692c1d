const KEY = 'canonry-token';

export const storedToken = (): string | null => localStorage.getItem(KEY);
export const storeToken = (token: string): void => localStorage.setItem(KEY, token);
export const forgetToken = (): void => localStorage.removeItem(KEY);

/** The link of a first start carries a token. It leaves the address before anything is drawn. */
export function takeTokenFromAddress(): void {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (location.pathname !== '/sign-in' || !token) return;
  history.replaceState(null, '', '/');
  storeToken(token);
}
