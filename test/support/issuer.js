import { createHash, randomUUID } from 'node:crypto';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { startLoopback } from './loopback.js';

/**
 * An issuer that signs anyone in, but gives tokens only for the right verifier or for a refresh token
 * that has not been used. A test changes its ways through `answer`, `intercept` and `metadata`.
 */
export async function startIssuer() {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const grants = new Map();
  const refreshTokens = new Set();

  function isGranted(form) {
    if (form.get('client_id') !== 'the-web-app') return false;
    if (form.get('grant_type') === 'refresh_token')
      return refreshTokens.delete(form.get('refresh_token'));
    const grant = grants.get(form.get('code'));
    const challenge = createHash('sha256').update(form.get('code_verifier')).digest('base64url');
    return (
      form.get('grant_type') === 'authorization_code' &&
      grant?.get('code_challenge') === challenge &&
      grant.get('code_challenge_method') === 'S256' &&
      grant.get('redirect_uri') === form.get('redirect_uri')
    );
  }

  const issuer = await startLoopback(async ({ url, body }) => {
    const { address } = issuer;
    const { pathname, searchParams: query } = new URL(url, address);
    const intercepted = await issuer.intercept?.(pathname);
    if (intercepted) return intercepted;
    if (pathname === '/keys') return [200, { keys: [await exportJWK(publicKey)] }];
    if (pathname === '/authorize') {
      const code = randomUUID();
      grants.set(code, query);
      const location = `${query.get('redirect_uri')}?code=${code}&state=${query.get('state')}`;
      return [302, {}, { location }];
    }
    if (pathname === '/token')
      return isGranted(new URLSearchParams(body))
        ? [200, await issuer.answer()]
        : [400, { error: 'invalid_grant' }];
    return [
      200,
      {
        issuer: address,
        jwks_uri: `${address}/keys`,
        authorization_endpoint: `${address}/authorize`,
        token_endpoint: `${address}/token`,
        ...issuer.metadata,
      },
    ];
  });

  return Object.assign(issuer, {
    refreshTokens,
    answer: async () => ({ access_token: await issuer.jwt() }),
    jwt: (claims) =>
      new SignJWT({
        role: 'reviewer',
        sub: 'from-the-issuer',
        iss: issuer.metadata?.issuer ?? issuer.address,
        aud: 'canonry',
        jti: randomUUID(),
        exp: Math.floor(Date.now() / 1000) + 600,
        ...claims,
      })
        .setProtectedHeader({ alg: 'ES256' })
        .sign(privateKey),
    newRefreshToken() {
      const token = randomUUID();
      refreshTokens.add(token);
      return token;
    },
  });
}
