import type { CustomFetch } from 'openid-client';
import { asObject, asString } from '../../fhir/json.js';

/** Where `fetchTokens` puts the issuer's access token and ID token, in that order. */
export const CANDIDATES = 'canonry_candidates';

const FITS_A_HEADER = /^[!-~]([ -~]*[!-~])?$/;

/**
 * openid-client refuses a whole answer that lacks `token_type` or an access token, or whose ID token
 * it would not take. Any one JWT that `OpenId` verifies is enough here, so the answer is restated.
 */
export const fetchTokens: CustomFetch = async (url, options) => {
  const body = options.body as URLSearchParams;
  const response = await fetch(url, { ...options, body, redirect: 'error' });
  // An outage must not end a sign-in.
  if (body.has('refresh_token') && (response.status >= 500 || response.status === 429)) {
    await response.body?.cancel();
    return new Response(null, { status: 503 });
  }
  const answer = asObject(await response.json()) ?? {};
  const candidates = [answer.access_token, answer.id_token].flatMap((it) => asString(it) || []);
  if (candidates.length === 0)
    return Response.json({ error: asString(answer.error) || 'no reason given' }, { status: 400 });
  return Response.json({
    token_type: 'bearer',
    access_token: candidates[0],
    refresh_token: FITS_A_HEADER.exec(asString(answer.refresh_token) ?? '')?.[0],
    [CANDIDATES]: candidates,
  });
};
