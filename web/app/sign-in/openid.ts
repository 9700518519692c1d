import { redeem, type Tokens } from '../api/refresh';

const PENDING = 'canonry-sign-in';

interface Pending {
  state: string;
  verifier: string;
  next: string;
}

const redirectUri = () => `${location.origin}/sign-in`;

const base64Url = (bytes: Uint8Array): string =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '');

const unguessable = () => base64Url(crypto.getRandomValues(new Uint8Array(32)));

export async function leaveForIssuer(authorizationUrl: string, next: string): Promise<void> {
  if (!isSecureContext) throw new Error('Signing in through an issuer needs HTTPS.');
  const pending: Pending = { state: unguessable(), verifier: unguessable(), next };
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(pending.verifier));
  sessionStorage.setItem(PENDING, JSON.stringify(pending));
  const url = new URL(authorizationUrl);
  url.searchParams.set('redirect_uri', redirectUri());
  url.searchParams.set('state', pending.state);
  url.searchParams.set('code_challenge', base64Url(new Uint8Array(digest)));
  url.searchParams.set('code_challenge_method', 'S256');
  location.assign(url);
}

/** Only an answer to the sign-in that this tab began is taken, and only once. */
export async function returnFromIssuer(
  answer: URLSearchParams,
): Promise<Tokens & { next: string }> {
  const pending = JSON.parse(sessionStorage.getItem(PENDING) ?? 'null') as Pending | null;
  sessionStorage.removeItem(PENDING);
  history.replaceState(null, '', '/sign-in');
  if (pending?.state !== answer.get('state'))
    throw new Error('This sign-in was not started here. Start again.');
  const code = answer.get('code');
  if (code === null)
    throw new Error(
      `The issuer refused: ${answer.get('error_description') ?? answer.get('error') ?? 'no reason given'}`,
    );
  const tokens = await redeem({ code, verifier: pending.verifier, redirectUri: redirectUri() });
  return { ...tokens, next: pending.next };
}
